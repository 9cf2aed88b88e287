"""Give each of many parties a place, so that every area gets about the mix that it wants."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from daonra.core.compiled import kernel
from daonra.engine.matching import by_group
from daonra.engine.queues import by_priority
from daonra.engine.streams import bits

ROUNDS = 16
LANES = 24  # the most things counted
# Costs are added as whole units, since only then does a vectorised sum come out the same on every machine.
UNITS, MOST_UNITS = np.float32(2**18), np.float32(2**26)


class Aim(NamedTuple):
    """So many people of some kind in each area. A second axis makes it several aims at once."""

    brought: np.ndarray  # by each party
    wanted: np.ndarray  # by each area
    matters: np.ndarray  # by area: what it costs to miss, times the square of the miss


def assign(
    salt: np.uint64,
    draws: np.ndarray,
    groups: np.ndarray,
    group_of_area: np.ndarray,
    places: np.ndarray,
    aims: Sequence[Aim],
) -> np.ndarray:
    """An area of its group for each party. A group has as many places as parties.

    Places are dealt at random. Then pairs swap whenever that lowers the cost of missing the aims.
    """
    brought = _side_by_side([aim.brought for aim in aims], np.int16)
    wanted = _side_by_side([aim.wanted for aim in aims], np.float32)
    matters = _side_by_side([aim.matters for aim in aims], np.float32)
    shuffled = by_priority(draws.astype(np.float32), len(draws))
    order, starts = by_group(groups[shuffled].astype(np.int32), int(group_of_area.max()) + 1)
    order, in_order = shuffled[order], np.argsort(group_of_area, kind="stable")
    dealt, areas = in_order.repeat(places[in_order]), np.empty(len(order), np.int64)
    for group in range(len(starts) - 1):
        own = slice(starts[group], starts[group + 1])
        _swap(
            salt + np.uint64(group),
            dealt[own],
            brought.take(order[own], axis=0),
            wanted,
            matters,
        )
    areas[order] = dealt
    return areas


def _side_by_side(tables: Sequence[np.ndarray], kind: type) -> np.ndarray:
    joined: np.ndarray = np.zeros((len(tables[0]), LANES), kind)
    filled = 0
    for table in (each if each.ndim > 1 else each[:, None] for each in tables):
        joined[:, filled : filled + table.shape[1]] = table
        filled += table.shape[1]
    return joined


@kernel
def _swap(
    salt: np.uint64, areas: np.ndarray, brought: np.ndarray, wanted: np.ndarray, matters: np.ndarray
) -> None:
    lanes = np.uint64(brought.shape[1])
    for i in range(len(areas)):
        for f in range(lanes):
            wanted[areas[i], f] -= brought[i, f]
    for round_ in range(ROUNDS if len(areas) else 0):
        j = int(bits(salt, round_)) % len(areas)
        for i in range(len(areas)):
            j = j - 1 if j > 0 else len(areas) - 1  # the two walk towards each other, so every pair is new
            a, b, one, other = np.uint64(areas[i]), np.uint64(areas[j]), np.uint64(i), np.uint64(j)
            change = np.int32(0)
            for f in range(lanes):
                d = np.float32(brought[other, f]) - np.float32(brought[one, f])
                here, there = wanted[a, f], wanted[b, f]
                cost = d * (matters[a, f] * (d - here - here) + matters[b, f] * (d + there + there))
                change = np.int32(change + np.int32(min(max(cost * UNITS, -MOST_UNITS), MOST_UNITS)))
            if change < 0 and a != b:
                areas[i], areas[j] = b, a
                for f in range(lanes):
                    d = np.float32(brought[other, f]) - np.float32(brought[one, f])
                    wanted[a, f] -= d
                    wanted[b, f] += d
