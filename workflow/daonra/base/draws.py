"""The random draws of initialisation. Every run starts from the same people, whatever its seed."""

import numpy as np

from daonra.core.compiled import inline
from daonra.core.raking import rake
from daonra.core.rounding import round_systematically
from daonra.engine.streams import generator, stream, uniform, uniforms


def salt(name: str) -> np.uint64:
    return stream(0, f"initialise/{name}", 0)


def draws(name: str, rows: np.ndarray) -> np.ndarray:
    return uniforms(salt(name), rows)


def where(mask: np.ndarray) -> np.ndarray:
    """The rows at which a mask is true, at half the usual size."""
    return np.flatnonzero(mask).astype(np.int32)


def sample(name: str, rows: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """Take each row with its chance, systematically, so that each area gives its expected number."""
    return rows[round_systematically(chances, generator(salt(name)).random()) > 0]


def chances_for(
    name: str, weights: np.ndarray, *quotas: tuple[np.ndarray, np.ndarray], most: float = 1
) -> np.ndarray:
    """Chances in proportion to the weights that meet each quota, as far as `most` allows; the last is met best.

    A quota is each person's group, and the number wanted from each group, or NaN where any number will do.
    """
    targets = [(groups, np.maximum(wanted, 0)) for groups, wanted in quotas]
    return rake(weights.astype(float), targets, f"the base year's {name}", rounds=6, most=most)


@inline
def weighted(weights: np.ndarray, draw: float) -> int:
    """A position drawn in proportion to the weights, or -1 if they are all zero. For use in kernels."""
    target = 0.0
    for i in range(len(weights)):
        target += weights[i]
    target *= draw
    last = -1
    for i in range(len(weights)):
        if weights[i] > 0:
            last, target = i, target - weights[i]
            if target < 0:
                break
    return last


@inline
def shuffle(rows: np.ndarray, stream_salt: np.uint64) -> None:
    """Put rows in random order, in place. For use in kernels."""
    first = rows[0] if len(rows) else 0
    for i in range(len(rows)):
        j = i + int(uniform(stream_salt, first + i) * (len(rows) - i))
        rows[i], rows[j] = rows[j], rows[i]
