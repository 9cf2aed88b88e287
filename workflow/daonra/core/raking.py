"""Iterative proportional fitting for small dense tables of rates and targets."""

from collections.abc import Sequence

import numpy as np

Axes = tuple[int, ...]


def share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """part / whole, and zero where the whole is zero."""
    part, whole = np.broadcast_arrays(part, whole)
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole != 0)


def normalised(values: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    return share(values, values.sum(axis=axis, keepdims=True))


def margin(table: np.ndarray, axes: Axes) -> np.ndarray:
    """The table added up over every other axis."""
    return np.einsum(table, range(table.ndim), axes)


def scale_to(table: np.ndarray, axes: Axes, target: np.ndarray) -> np.ndarray:
    others = [axis for axis in range(table.ndim) if axis not in axes]
    return table * np.expand_dims(share(target, margin(table, axes)), others)


def rake(table: np.ndarray, targets: Sequence[tuple[Axes, np.ndarray]], rounds: int = 100) -> np.ndarray:
    """Scale to each target, a margin over some axes, in turn. Where they conflict, the last one is met."""
    for _ in range(rounds):
        for axes, target in targets:
            table = scale_to(table, axes, target)
    return table
