"""Find the few people to whom something happens, without touching the columns of the rest."""

from collections.abc import Sequence

import numpy as np

from daonra.core.categories import AGES, Sex
from daonra.core.compiled import inline, kernel
from daonra.core.errors import DaonraError
from daonra.engine.cores import balanced, shared
from daonra.engine.intrinsics import at_most, lowest_bit
from daonra.engine.lookup import By, as_codes, offsets_of, read_axis
from daonra.engine.people import AGE, SEX, START, STOP, People, nth_key
from daonra.engine.streams import bits, uniform

CHUNK = 2048  # passes work a chunk at a time, in loops simple enough to vectorise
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
MOST_COLUMNS = 6
LABELS = 12  # a column's first codes rule people out, many at a time, before their own chance is looked up
FEW = 3  # in 256: it is not worth doing where no more than these are left


def sample(people: People, salt: np.uint64, factors: Sequence[By], among: np.ndarray | None) -> np.ndarray:
    """FOUND records, in row order, of those whose draw falls below the product of their factors."""
    # Places differ most, so their factors go first and leave the fewest people for the others.
    factors = sorted(factors, key=lambda factor: not {"area", "county"} & set(factor.axes))
    offsets = [offsets_of(people, factor.axes) for factor in factors]
    names = sorted({name for each in offsets for name in each} - {"sex", "age", "area"})
    if len(names) > MOST_COLUMNS:
        raise DaonraError(f"a chance can depend on at most {MOST_COLUMNS} columns besides sex, age and place")
    by_cohort = np.zeros((len(factors), len(Sex), AGES), np.uint32)
    by_area = np.zeros((len(factors), len(people.county_of_area)), np.uint32)
    by_code = np.zeros((len(factors), MOST_COLUMNS, 256), np.uint32)
    bounds = np.ones((len(factors) + 1, len(Sex), AGES), np.float32)  # on each factor times those after it
    label_bounds = np.ones((len(Sex), AGES, len(names), LABELS), np.float32)  # on them all, for one label
    for at, (factor, own) in reversed(list(enumerate(zip(factors, offsets, strict=True)))):
        by_cohort[at] = own.get("age", 0) + (own["sex"][: len(Sex), None] if "sex" in own else 0)
        highest = _highest(people, factor).take(by_cohort[at])
        bounds[at], by_area[at] = highest * bounds[at + 1], own.get("area", 0)
        for place, name in enumerate(names):
            by_code[at, place] = own.get(name, 0)
            cells = by_cohort[at, ..., None] + by_code[at, place, :LABELS]
            label_bounds[:, :, place] *= (
                _highest(people, factor, name).take(cells) if name in own else highest[..., None]
            )
        by_cohort[at] += sum(earlier.values.size for earlier in factors[:at])
    values = np.concatenate([factor.values.ravel() for factor in factors], dtype=np.float32)
    limits = np.minimum(label_bounds * 256, 255).astype(np.uint8)
    labels = np.minimum(by_code.argmax(axis=2).max(axis=0)[: len(names)] + 1, LABELS)
    columns = tuple(
        as_codes(getattr(people, name)) for name in (names + ["sex"] * MOST_COLUMNS)[:MOST_COLUMNS]
    )
    eligible, uses = (
        as_codes(people.present if among is None else among),
        (by_area.max(axis=1), by_code.max(axis=2)),
    )

    def search(cohorts: np.ndarray) -> np.ndarray:
        rows = (cohorts[:, STOP] - cohorts[:, START]).sum()
        records = np.empty(rows, FOUND)  # only what is written costs memory
        found = _sample(
            salt, cohorts, eligible, people.present, people.area, columns, values, bounds, limits, labels,
            by_cohort, by_area, by_code, *uses, records,
        )  # fmt: skip
        return records[:found].view(np.uint8)

    cohorts = people.cohorts[bounds[0, people.cohorts[:, SEX], people.cohorts[:, AGE]] > 0]
    pieces = balanced(cohorts, cohorts[:, STOP] - cohorts[:, START])
    return np.concatenate([np.empty(0, np.uint8), *shared(search, pieces)]).view(FOUND)


def _highest(people: People, factor: By, *kept: str) -> np.ndarray:
    """The table with each entry raised to the highest of its sex, age and `kept` columns."""
    others = tuple(
        i for i, axis in enumerate(factor.axes) if read_axis(people, axis)[0] not in ("sex", "age", *kept)
    )
    return np.broadcast_to(factor.values.max(others, keepdims=True), factor.values.shape)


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
    eligible: np.ndarray,
    present: np.ndarray,
    area: np.ndarray,
    columns: tuple[np.ndarray, ...],
    values: np.ndarray,
    bounds: np.ndarray,
    limits: np.ndarray,
    labels: np.ndarray,
    by_cohort: np.ndarray,
    by_area: np.ndarray,
    by_code: np.ndarray,
    uses_area: np.ndarray,
    uses_column: np.ndarray,
    records: np.ndarray,
) -> int:
    """A draw is a first byte, four of which come from one hash, and a fraction. Most people fail on the byte."""
    words, places, cells = (
        np.empty(CHUNK // 4, np.uint32),
        np.empty(CHUNK, np.uint32),
        np.empty(CHUNK, np.uint32),
    )
    first_bytes, out, chances = words.view(np.uint8), np.empty(CHUNK, np.uint8), np.empty(CHUNK, np.float32)
    found = np.uint64(0)
    for cohort in range(len(cohorts)):
        start, stop, sex, age = cohorts[cohort, 0], cohorts[cohort, 1], cohorts[cohort, 2], cohorts[cohort, 3]
        limit = np.uint8(min(bounds[0, sex, age] * 256, 255))
        for first in range(np.uint64(start), np.uint64(stop), np.uint64(CHUNK)):
            length, key = (
                min(CHUNK, stop - np.int64(first)),
                nth_key(cohorts[cohort, 4], np.int64(first) - start),
            )
            for word in range(np.uint64((length + 3) >> 2)):
                words[word] = bits(salt, nth_key(key, word << np.uint64(2)))
            for i in range(np.uint64(length)):
                out[i] = (first_bytes[i] > limit) | (eligible[first + i] == 0)
            for at in range(len(labels) if limit > FEW else 0):
                column = columns[at]
                for label in range(labels[at]):
                    lower = limits[sex, age, at, label]
                    if lower < limit - (limit >> 2):
                        for i in range(np.uint64(length)):
                            out[i] |= (column[first + i] == np.uint8(label)) & (first_bytes[i] > lower)
            kept = positions(out, length, np.uint8(0), places)
            for i in range(kept):
                chances[i] = 256
            for factor in range(len(by_cohort)):
                own = by_cohort[factor, sex, age]
                for i in range(kept):
                    cells[i] = own
                for i in range(kept if uses_area[factor] else np.uint64(0)):
                    cells[i] += by_area[factor, area[first + places[i]]]
                for at in range(len(labels)):
                    if uses_column[factor, at]:
                        column = columns[at]
                        for i in range(kept):
                            cells[i] += by_code[factor, at, column[first + places[i]]]
                candidates, kept, rest = kept, np.uint64(0), bounds[factor + 1, sex, age]
                for i in range(candidates):
                    # Written in any case, and kept by counting it: a branch would be slower.
                    place, chance = places[i], chances[i] * values[cells[i]]
                    places[kept], chances[kept] = place, chance
                    kept += np.uint64(np.float32(first_bytes[place]) < chance * rest)
            for i in range(kept):
                row, own_key = first + places[i], nth_key(key, places[i])
                below = (first_bytes[places[i]] + uniform(~salt, own_key)) / chances[i]
                record = records[found]
                record["row"], record["key"], record["priority"] = row, own_key, below * JUST_UNDER
                record["area"], record["sex"], record["age"] = area[row], sex, age
                found += np.uint64((below < 1) & present[row])
    return int(found)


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
