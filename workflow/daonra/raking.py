"""Iterative proportional fitting for small dense tables of rates and targets."""

from collections.abc import Sequence

import numpy as np


def share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """part / whole, and zero where the whole is zero."""
    part, whole = np.broadcast_arrays(part, whole)
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole != 0)


def normalised(values: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    return share(values, values.sum(axis=axis, keepdims=True))


def rake(seed: np.ndarray, margins: Sequence[np.ndarray], rounds: int = 50) -> np.ndarray:
    """Scale a table to each margin in turn. A margin has length 1 on the axes that it adds over.

    The last margin is met exactly, even where the margins disagree.
    """
    table = seed.astype(float)
    for _ in range(rounds):
        for margin in margins:
            axes = tuple(axis for axis, length in enumerate(margin.shape) if length == 1)
            table *= share(margin, table.sum(axis=axes, keepdims=True))
    return table
