"""Scale and round small tables of estimates so that they meet published totals."""

from collections.abc import Sequence

import numpy as np

from daonra.harmonise.cells import margin
from daonra.raking import share


def scale_to(table: np.ndarray, axes: tuple[int, ...], target: np.ndarray) -> np.ndarray:
    others = [axis for axis in range(table.ndim) if axis not in axes]
    return table * np.expand_dims(share(target, margin(table, axes)), others)


def rake(
    table: np.ndarray, targets: Sequence[tuple[tuple[int, ...], np.ndarray]], rounds: int = 100
) -> np.ndarray:
    """Scale to each target in turn. Where estimates conflict, the last target is the one that is met."""
    for _ in range(rounds):
        for axes, target in targets:
            table = scale_to(table, axes, target)
    return table


def split(weights: np.ndarray, totals: np.ndarray, offsets: np.ndarray | float) -> np.ndarray:
    """Split whole totals over the last axis by systematic rounding.

    With offsets drawn evenly from [0, 1) small categories get their due, which largest remainders deny them.
    Weights that already add up to their total come back as they are.
    """
    running = np.cumsum(weights, axis=-1, dtype=float)
    exact = share(running * totals[..., None], running[..., -1:])
    whole = np.floor(exact + np.clip(offsets, 1e-6, 1 - 1e-6)[..., None]).astype(np.int64)
    return np.diff(whole, prepend=0, axis=-1)
