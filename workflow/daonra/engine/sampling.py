"""Find the few people to whom something happens, without touching the columns of the rest."""

import numpy as np

from daonra.core.compiled import inline, kernel
from daonra.engine.intrinsics import at_most, lowest_bit
from daonra.engine.people import People, nth_key
from daonra.engine.streams import bits, uniform

CHUNK = 2048  # passes work a chunk at a time, in loops simple enough to vectorise
# Only the bucket in which a quota fills is taken in row order, so these keep that to a sliver of the quota.
PRIORITY_BUCKETS = 256
JUST_UNDER = 1 - 2.0**-22  # keeps a priority below 1 in single precision


# What a pass knows of a person whom it finds. `priority` is their draw as a share of their chance, from 0 to 1.
FOUND = np.dtype(
    [
        ("row", np.int32),
        ("key", np.uint32),
        ("priority", np.float32),
        ("area", np.uint16),
        ("sex", np.uint8),
        ("age", np.uint8),
    ]
)
# A column of codes, and a weight for each code.
CodeWeights = tuple[np.ndarray, np.ndarray]


def sample(
    people: People,
    salt: np.uint64,
    chance: np.ndarray,
    area_weights: np.ndarray | None = None,
    code_weights: CodeWeights | None = None,
) -> np.ndarray:
    """FOUND records, in row order, of those whose draw falls below their chance.

    `chance` is by sex and age, or by county, sex and age; the weights multiply it.
    """
    chance = np.broadcast_to(chance, people.counts.shape).transpose(1, 2, 0).astype(np.float32, order="C")
    areas = np.ones(len(people.county_of_area)) if area_weights is None else area_weights
    codes, weights = code_weights or (people.present.view(np.uint8), np.ones(2))
    heaviest = np.zeros(len(people.counts))
    np.maximum.at(heaviest, people.county_of_area, areas)
    bound = (chance * heaviest).max(axis=2) * weights.max()
    records = people.scratch.view(FOUND)
    found = _sample(
        salt, people.cohorts, people.present, people.area, codes, people.county_of_area,
        chance, areas.astype(np.float32), weights.astype(np.float32), bound, records,
    )  # fmt: skip
    return people.scratch[: found * FOUND.itemsize].copy().view(FOUND)


@inline
def positions(values: np.ndarray, length: int, limit: np.uint8, places: np.ndarray) -> np.uint64:
    """Write the positions of those of the first `length` bytes that are at most the limit. Returns how many."""
    found = np.uint64(0)
    for first in range(0, length, 64):
        low = at_most(values, first, limit) & (~np.uint64(0) >> np.uint64(max(first + 64 - length, 0)))
        while low:
            places[found] = first + np.int64(lowest_bit(low))
            found += np.uint64(1)
            low &= low - np.uint64(1)
    return found


@kernel
def _sample(
    salt: np.uint64,
    cohorts: np.ndarray,
    present: np.ndarray,
    area: np.ndarray,
    codes: np.ndarray,
    county_of_area: np.ndarray,
    chance: np.ndarray,
    area_weights: np.ndarray,
    code_weights: np.ndarray,
    bound: np.ndarray,
    records: np.ndarray,
) -> int:
    """A draw is a first byte, four of which come from one hash, and a fraction. Most people fail on the byte."""
    words, places = np.zeros(CHUNK // 4, np.uint32), np.empty(CHUNK + 1, np.uint32)
    first_bytes, chances, found = words.view(np.uint8), np.empty(CHUNK + 1, np.float32), np.uint64(0)
    for cohort in range(len(cohorts)):
        start, stop, sex, age = cohorts[cohort, 0], cohorts[cohort, 1], cohorts[cohort, 2], cohorts[cohort, 3]
        if bound[sex, age] <= 0:
            continue
        limit, by_county = np.uint8(min(bound[sex, age] * 256, 255)), chance[sex, age]
        for first in range(start, stop, CHUNK):
            length, key = min(CHUNK, stop - first), nth_key(cohorts[cohort, 4], first - start)
            for word in range(np.uint64((length + 3) >> 2)):
                words[word] = bits(salt, nth_key(key, word << np.uint64(2)))
            kept = np.uint64(0)
            for i in range(positions(first_bytes, length, limit, places)):
                place = places[i]
                row = np.uint64(first) + place
                own = (
                    by_county[county_of_area[area[row]]] * area_weights[area[row]] * code_weights[codes[row]]
                )
                # Written in any case, and kept by counting it: a branch would be slower.
                places[kept], chances[kept] = place, own * np.float32(256)
                kept += np.uint64(np.float32(first_bytes[place]) < own * np.float32(256))
            for i in range(kept):
                row, own_key = np.uint64(first) + places[i], nth_key(key, places[i])
                below = (first_bytes[places[i]] + uniform(~salt, own_key)) / chances[i]
                record = records[found]
                record["row"], record["key"], record["priority"] = row, own_key, below * JUST_UNDER
                record["area"], record["sex"], record["age"] = area[row], sex, age
                found += np.uint64((below < 1) & present[row])
    return int(found)


def rows_with(people: People, values: np.ndarray, value: int) -> np.ndarray:
    """The rows at which a column has a value: `flatnonzero`, but faster."""
    rows = people.scratch.view(np.int64)
    return rows[: _rows_with(values, values.dtype.type(value), rows)].copy()


@kernel
def _rows_with(values: np.ndarray, value: np.integer, rows: np.ndarray) -> int:
    differs, places, found = np.zeros(CHUNK, np.uint8), np.empty(CHUNK, np.uint32), 0
    for first in range(0, len(values), CHUNK):
        length = min(CHUNK, len(values) - first)
        for i in range(np.uint64(length)):
            differs[i] = values[np.uint64(first) + i] != value
        for i in range(positions(differs, length, np.uint8(0), places)):
            rows[found] = first + places[i]
            found += 1
    return found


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
        by_priority(priority.astype(np.float32), PRIORITY_BUCKETS),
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
