"""Put people in order of their draws, to fill quotas or to spread them evenly."""

import numpy as np

from daonra.core.compiled import kernel


@kernel
def by_priority(priority: np.ndarray, buckets: int) -> np.ndarray:
    """Positions in rising order of priority, by buckets. Within a bucket they stay in the order given."""
    starts = np.zeros(buckets + 2, np.uint32)
    for value in priority:
        starts[int(value * buckets) + 1] += 1
    for bucket in range(buckets):
        starts[bucket + 1] += starts[bucket]
    order = np.empty(len(priority), np.int64)
    for i in range(len(priority)):
        bucket = int(priority[i] * buckets)
        order[starts[bucket]] = i
        starts[bucket] += 1
    return order


def take_first(priority: np.ndarray, groups: np.ndarray, quotas: np.ndarray) -> np.ndarray:
    """Which candidates fill their group's quota, taken in order of priority."""
    return _take_first(
        by_priority(priority.astype(np.float32), len(priority)),
        groups.astype(np.int64),
        quotas.astype(np.int64).ravel(),
    )


@kernel
def _take_first(order: np.ndarray, groups: np.ndarray, room: np.ndarray) -> np.ndarray:
    taken = np.zeros(len(order), np.bool_)
    for i in order:
        taken[i] = room[groups[i]] > 0
        room[groups[i]] -= 1
    return taken


def evened_out(draws: np.ndarray, groups: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Draws respaced so that each group's people cover (0, 1) evenly: stratified sampling.

    Parties queue by their draws, and each takes a random point in its own stretch of the queue.
    """
    order = by_priority(draws.astype(np.float32), len(draws))  # a bucket each: an area's stretch may be short
    return _places_in_queue(order, draws, groups.astype(np.int64, copy=False), sizes)


@kernel
def _places_in_queue(
    order: np.ndarray, draws: np.ndarray, groups: np.ndarray, sizes: np.ndarray
) -> np.ndarray:
    places, lengths = np.empty(len(order)), np.zeros(groups.max() + 1 if len(groups) else 0)
    for i in order:
        scaled = draws[i] * len(draws)  # its fraction played no part in the order
        places[i] = lengths[groups[i]] + sizes[i] * (scaled - int(scaled))
        lengths[groups[i]] += sizes[i]
    for i in range(len(places)):
        places[i] /= lengths[groups[i]]
    return places
