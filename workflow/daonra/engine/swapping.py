"""Give each of many parties a place, so that every area gets about the mix that it wants."""

import numpy as np

from daonra.core.compiled import kernel
from daonra.engine.streams import bits

ROUNDS = 8
LANES = 24  # the most traits; a fixed number lets the sums vectorise


def assign(
    salt: np.uint64,
    draws: np.ndarray,
    groups: np.ndarray,
    traits: np.ndarray,
    group_of_area: np.ndarray,
    places: np.ndarray,
    wanted: np.ndarray,
    weights: np.ndarray,
) -> np.ndarray:
    """An area of its group for each party. A group has as many places as parties.

    Places are dealt at random. Then pairs swap whenever that lowers the sum, over areas and traits, of the weight
    times the square of what is still wanted. `traits` is party × trait; `wanted` and `weights` are area × trait.
    """
    order = np.argsort(groups + draws)
    by_group = np.argsort(group_of_area, kind="stable")
    dealt = by_group.repeat(places[by_group])
    stops = np.bincount(groups).cumsum()
    _swap(salt, stops, dealt, *(_padded(table) for table in (traits[order], wanted, weights)))
    areas = np.empty_like(dealt)
    areas[order] = dealt
    return areas


def _padded(table: np.ndarray) -> np.ndarray:
    padded = np.zeros((len(table), LANES), np.float32)
    padded[:, : table.shape[1]] = table
    return padded


@kernel
def _swap(
    salt: np.uint64,
    stops: np.ndarray,
    areas: np.ndarray,
    traits: np.ndarray,
    wanted: np.ndarray,
    weights: np.ndarray,
) -> None:
    for i in range(len(areas)):
        for f in range(LANES):
            wanted[areas[i], f] -= traits[i, f]
    start, terms = 0, np.empty(LANES, np.float32)
    for stop in stops:
        for round_ in range(ROUNDS if stop > start else 0):
            j = start + np.int64(bits(salt, start * ROUNDS + round_)) % (stop - start)
            for i in range(start, stop):
                j = j - 1 if j > start else stop - 1  # the two walk towards each other, so every pair is new
                a, b = areas[i], areas[j]
                for f in range(LANES):
                    d = traits[j, f] - traits[i, f]
                    terms[f] = d * (
                        weights[a, f] * (d - 2 * wanted[a, f]) + weights[b, f] * (d + 2 * wanted[b, f])
                    )
                change = np.float32(0)
                for f in range(8):
                    change += terms[f] + terms[f + 8] + terms[f + 16]
                if change < 0 and a != b:
                    areas[i], areas[j] = b, a
                    for f in range(LANES):
                        d = traits[j, f] - traits[i, f]
                        wanted[a, f] -= d
                        wanted[b, f] += d
        start = stop
