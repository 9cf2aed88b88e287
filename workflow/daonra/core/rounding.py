"""Whole people from fractions."""

import numpy as np

from daonra.core.raking import share


def apportion(weights: np.ndarray, total: int) -> np.ndarray:
    """Split a total in proportion to weights by largest remainder; evenly if every weight is zero."""
    weights = np.asarray(weights, dtype=float)
    if not weights.sum() > 0:
        weights = np.ones_like(weights)
    exact = weights.ravel() * (total / weights.sum())
    whole = np.floor(exact).astype(np.int64)
    whole[np.argsort(whole - exact, kind="stable")[: total - whole.sum()]] += 1
    return whole.reshape(weights.shape)


def round_systematically(
    expected: np.ndarray, offset: np.ndarray | float, axis: int | None = None
) -> np.ndarray:
    """Round each value up or down so that every running total, along an axis or of all, stays within one of its own.

    With an offset drawn uniformly from [0, 1) each result is right on average.
    """
    return _steps(np.cumsum(expected, axis, float) + offset, axis or 0).reshape(expected.shape)


def _steps(running: np.ndarray, axis: int) -> np.ndarray:
    return np.diff(np.floor(running).astype(np.int64), axis=axis, prepend=0)


def split(weights: np.ndarray, totals: np.ndarray, offsets: np.ndarray | float) -> np.ndarray:
    """Split whole totals over the last axis by systematic rounding.

    With offsets drawn evenly from [0, 1) small categories get their due, which largest remainders deny them.
    Weights that already add up to their total come back as they are.
    """
    running = np.cumsum(weights, axis=-1, dtype=float)
    exact = share(running * totals[..., None], running[..., -1:])
    return _steps(exact + np.clip(offsets, 1e-6, 1 - 1e-6)[..., None], axis=-1)
