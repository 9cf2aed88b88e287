"""Named random streams. A draw is a hash of seed, stream, year and person, so it never depends on order."""

import hashlib

import numpy as np

from daonra.core.compiled import inline, kernel

DRAWS = 2.0**32  # the number of values that `bits` can take


def stream(seed: int, name: str, year: int) -> np.uint64:
    """The salt that stands for one decision in one year of one run."""
    return np.uint64(
        int.from_bytes(hashlib.blake2b(f"{seed}/{name}/{year}".encode(), digest_size=8).digest())
    )


def generator(salt: np.uint64) -> np.random.Generator:
    """For the draws that belong to no one person, such as rounding a quota."""
    return np.random.default_rng(int(salt))


@inline
def _scramble(x: np.uint32) -> np.uint32:
    # The constants are those of the public-domain `lowbias32` hash. 32-bit arithmetic vectorises.
    x = np.uint32(np.uint32(x ^ (x >> np.uint32(16))) * np.uint32(0x7FEB352D))
    x = np.uint32(np.uint32(x ^ (x >> np.uint32(15))) * np.uint32(0x846CA68B))
    return np.uint32(x ^ (x >> np.uint32(16)))


@inline
def bits(salt: np.uint64, key: int | np.integer) -> np.uint32:
    """32 random bits for the person with this key. For use in kernels."""
    first = _scramble(np.uint32(np.uint32(key) ^ np.uint32(salt)))
    return _scramble(np.uint32(first + np.uint32(salt >> np.uint64(32))))


@kernel
def random_keys(salt: np.uint64, numbers: np.ndarray) -> np.ndarray:
    """A key for each number. Distinct numbers get distinct keys."""
    keys = np.empty(len(numbers), np.uint32)
    for i in range(len(numbers)):
        keys[i] = bits(salt, numbers[i])
    return keys


@inline
def uniform(salt: np.uint64, key: int | np.integer) -> float:
    """A draw from (0, 1) for the person with this key. For use in kernels."""
    return (float(bits(salt, key)) + 0.5) / DRAWS


@kernel
def uniforms(salt: np.uint64, keys: np.ndarray) -> np.ndarray:
    draws = np.empty(len(keys))
    for i in range(len(keys)):
        draws[i] = uniform(salt, keys[i])
    return draws


@kernel
def _pick(cumulative: np.ndarray, groups: np.ndarray, draws: np.ndarray) -> np.ndarray:
    rows, columns = cumulative.shape
    # The search starts from a guide: the first column that each of some even steps of the draw could reach.
    steps = min(4 * columns + 64, len(draws) // rows + 1)
    guide = np.empty((rows, steps + 1), np.uint16)
    for row in range(rows):
        column = 0
        for step in range(steps + 1):
            while column < columns - 1 and cumulative[row, column] < step / steps * cumulative[row, -1]:
                column += 1
            guide[row, step] = column
    picked = np.empty(len(draws), np.int64)
    for i in range(len(draws)):
        row, column = groups[i], guide[groups[i], int(draws[i] * steps)]
        target = draws[i] * cumulative[row, columns - 1]
        while column < columns - 1 and cumulative[row, column] < target:
            column += 1
        picked[i] = column
    return picked


def pick(weights: np.ndarray, groups: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """For each draw, a column chosen in proportion to the weights in its group's row."""
    cumulative = np.ascontiguousarray(np.cumsum(weights, axis=1, dtype=float))
    return _pick(cumulative, groups.astype(np.int64, copy=False), draws)
