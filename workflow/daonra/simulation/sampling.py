"""Find the few people to whom something happens, without touching the columns of the rest."""

import numpy as np

from daonra.compiled import kernel
from daonra.simulation.people import People
from daonra.simulation.streams import DRAWS, bits

CHUNK = 2048  # draws are made a chunk at a time, in a loop simple enough to vectorise
PRIORITY_BUCKETS = 64


def sample(
    people: People,
    salt: np.uint64,
    chance: np.ndarray,
    area_weights: np.ndarray | None = None,
    citizenship_weights: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of those whose draw falls below their chance, and how far below, from 0 to 1.

    `chance` is by sex and age, or by county, sex and age; the weights multiply it.
    """
    chance = np.ascontiguousarray(
        np.broadcast_to(chance, people.counts.shape).transpose(1, 2, 0), dtype=float
    )
    areas = np.ones(len(people.county_of_area)) if area_weights is None else area_weights
    citizenships = np.ones(4) if citizenship_weights is None else citizenship_weights
    heaviest = np.zeros(len(people.counts))
    np.maximum.at(heaviest, people.county_of_area, areas)
    bound = (chance * heaviest).max(axis=2) * citizenships.max()
    rows, priority = np.empty(people.size + 1, np.int64), np.empty(people.size + 1, np.float32)
    found = _sample(
        salt, people.cohorts, people.key, people.present, people.area, people.citizenship,
        people.county_of_area, chance, areas, citizenships, bound, rows, priority,
    )  # fmt: skip
    return rows[:found].copy(), priority[:found].copy()


@kernel
def _sample(
    salt: np.uint64,
    cohorts: np.ndarray,
    key: np.ndarray,
    present: np.ndarray,
    area: np.ndarray,
    citizenship: np.ndarray,
    county_of_area: np.ndarray,
    chance: np.ndarray,
    area_weights: np.ndarray,
    citizenship_weights: np.ndarray,
    bound: np.ndarray,
    rows: np.ndarray,
    priority: np.ndarray,
) -> int:
    words = np.zeros(CHUNK // 8 + 1, np.uint64)
    hit = words.view(np.uint8)
    drawn, places = np.empty(CHUNK, np.uint32), np.empty(CHUNK + 8, np.uint32)
    found = 0
    for cohort in range(len(cohorts)):
        start, stop, sex, age = cohorts[cohort, 0], cohorts[cohort, 1], cohorts[cohort, 2], cohorts[cohort, 3]
        if bound[sex, age] <= 0:
            continue
        limit = np.uint32(min(bound[sex, age] * DRAWS, DRAWS - 1))
        for first in range(start, stop, CHUNK):
            length = min(CHUNK, stop - first)
            keys, here = key[first : first + length], present[first : first + length]
            for i in range(length):
                drawn[i] = bits(salt, keys[i])
                hit[i] = (drawn[i] <= limit) & here[i]
            for i in range(length, length + 8):
                hit[i] = 0
            hits = 0
            for word in range((length + 7) // 8):
                if words[word]:
                    for i in range(8 * word, 8 * word + 8):
                        places[hits] = i
                        hits += hit[i]
            for i in range(hits):
                row = first + places[i]
                weight = area_weights[area[row]] * citizenship_weights[citizenship[row]]
                own = chance[sex, age, county_of_area[area[row]]] * weight * DRAWS
                draw = drawn[places[i]] + 0.5
                rows[found], priority[found] = row, draw / own
                found += draw < own
    return found


@kernel
def by_priority(priority: np.ndarray) -> np.ndarray:
    """Positions in nearly rising order of priority. Within a bucket they stay in row order, which is faster."""
    starts = np.zeros(PRIORITY_BUCKETS + 2, np.int64)
    for value in priority:
        starts[int(value * PRIORITY_BUCKETS) + 1] += 1
    for bucket in range(PRIORITY_BUCKETS):
        starts[bucket + 1] += starts[bucket]
    order = np.empty(len(priority), np.int64)
    for i in range(len(priority)):
        bucket = int(priority[i] * PRIORITY_BUCKETS)
        order[starts[bucket]] = i
        starts[bucket] += 1
    return order


def take_first(priority: np.ndarray, groups: np.ndarray, quotas: np.ndarray) -> np.ndarray:
    """Which candidates fill their group's quota, taken in order of priority."""
    return _take_first(
        by_priority(priority.astype(np.float32)), groups.astype(np.int64), quotas.astype(np.int64).ravel()
    )


@kernel
def _take_first(order: np.ndarray, groups: np.ndarray, room: np.ndarray) -> np.ndarray:
    taken = np.zeros(len(order), np.bool_)
    for i in order:
        taken[i] = room[groups[i]] > 0
        room[groups[i]] -= 1
    return taken
