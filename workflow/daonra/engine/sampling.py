"""Find the few people to whom something happens, without touching the columns of the rest.

A draw is a first byte, four of which come from one hash, and a fraction. Most people fail on the byte, against the
`bounds` on their chance. Only the others' own chances are looked up.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from daonra.core.categories import AGES, Sex
from daonra.core.compiled import kernel
from daonra.engine.bounds import LABELS, PLACES, Bounds
from daonra.engine.intrinsics import AHEAD, WORD, between, prefetch, within_limits
from daonra.engine.lookup import By, add_up, offsets_of
from daonra.engine.masks import as_codes, list_bits, word_from
from daonra.engine.people import AGE, KEY, SEX, START, STOP, People, nth_key
from daonra.engine.streams import bits, uniform

CHUNK = 2048  # passes work a chunk at a time, in loops simple enough to vectorise
JUST_UNDER = 1 - 2.0**-22  # keeps a priority below 1 in single precision
AT_ONCE, CELL_BITS = 3, 21  # factors that are looked up together, and the bits for a cell of each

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
# Of someone who may yet be found: their chance so far in 256ths, their sex and age, and their draw's first byte.
CANDIDATE = np.dtype([("chance", np.float32), ("kind", np.uint16), ("draw", np.uint16)])


def sample(people: People, salt: np.uint64, factors: Sequence[By], among: np.ndarray) -> np.ndarray:
    """FOUND records, in row order, of those whose draw falls below the product of their factors.

    `among` is a set of people in the form of `masks`.
    """
    # Places differ most, so their factors go first and leave the fewest people for the others.
    factors = sorted(factors, key=lambda factor: not {"area", "county"} & set(factor.axes))
    bounds = Bounds(people, factors)
    cohorts = people.cohorts[bounds.of_rest[0, people.cohorts[:, SEX], people.cohorts[:, AGE]] > 0]
    rows, candidates = people.scratch(np.dtype(np.int64)), people.scratch(CANDIDATE)
    left = _shortlist(salt, cohorts, among, rows, candidates, *bounds.sieves())
    at_once = AT_ONCE if max(factor.values.size for factor in factors) <= 2**CELL_BITS else 1
    for first in range(0, len(factors), at_once):
        group = factors[first : first + at_once]
        left = _weigh(people, group, bounds.of_rest[first + len(group)], rows[:left], candidates)
    found = np.empty(left, FOUND)
    return found[: _decide(salt, cohorts, rows, candidates, as_codes(people.area), found)]


def _weigh(
    people: People, factors: Sequence[By], rest: np.ndarray, rows: np.ndarray, candidates: np.ndarray
) -> int:
    """A person's cells in several tables share one word, so that each column is read once."""
    offsets: dict[str, Any] = {"sex": np.zeros(256, np.int64), "age": np.zeros(AGES, np.int64)}
    for at, factor in enumerate(factors):
        for column, own in offsets_of(people, factor.axes).items():
            offsets[column] = offsets.get(column, 0) + (own << at * CELL_BITS)
    by_kind = offsets.pop("sex")[: len(Sex), None] + offsets.pop("age")
    tables = [factor.values.astype(np.float32).ravel() for factor in factors]
    tables += [np.ones(1, np.float32)] * (AT_ONCE - len(tables))
    width = np.uint64(CELL_BITS if len(tables[0]) <= 2**CELL_BITS else 31)
    return _thin(
        rows, candidates, add_up(people, offsets, rows), by_kind.ravel(), width, rest.ravel(), *tables
    )


@kernel
def _shortlist(
    salt: np.uint64,
    cohorts: np.ndarray,
    among: np.ndarray,
    rows: np.ndarray,
    candidates: np.ndarray,
    limits: np.ndarray,
    county: np.ndarray,
    county_limits: np.ndarray,
    codes: np.ndarray,
    code_limits: np.ndarray,
    other_codes: np.ndarray,
    other_limits: np.ndarray,
) -> int:
    """Fill `rows` and `candidates` with those who pass `Bounds.sieves`, and return how many they are."""
    hashes, passed = np.empty(CHUNK // 4, np.uint32), np.empty(CHUNK // WORD, np.uint64)
    draws, found = hashes.view(np.uint8), np.uint64(0)
    for cohort in range(len(cohorts)):
        start, stop = cohorts[cohort, START], cohorts[cohort, STOP]
        kind = cohorts[cohort, SEX] * AGES + cohorts[cohort, AGE]
        for first in range(start, stop, CHUNK):
            length, anyone = min(CHUNK, stop - first), np.uint64(0)
            words = np.uint64((length + WORD - 1) >> 6)
            for word in range(words):
                passed[word] = word_from(among, first + np.int64(word) * WORD)
                anyone |= passed[word]
            passed[words - np.uint64(1)] &= ~np.uint64(0) >> np.uint64(-length & WORD - 1)
            if not anyone:
                continue
            key, before = nth_key(cohorts[cohort, KEY], first - start), found
            for i in range(words * np.uint64(WORD // 4)):
                hashes[i] = bits(salt, nth_key(key, i << np.uint64(2)))
            for word in range(words):
                passed[word] &= between(draws, np.int64(word) * WORD, 0, limits[kind, 0])
            for word in range(words if limits[kind, 1] else np.uint64(0)):
                at = np.int64(word) * WORD
                prefetch(county, first + at + CHUNK)
                passed[word] &= within_limits(
                    draws, at, county, first + at, county_limits, kind * PLACES, PLACES
                )
            for word in range(words if limits[kind, 2] else np.uint64(0)):
                at = np.int64(word) * WORD
                prefetch(codes, first + at + CHUNK)
                passed[word] &= within_limits(
                    draws, at, codes, first + at, code_limits, kind * LABELS, LABELS
                )
            for word in range(words if limits[kind, 3] else np.uint64(0)):
                at = np.int64(word) * WORD
                prefetch(other_codes, first + at + CHUNK)
                passed[word] &= within_limits(
                    draws, at, other_codes, first + at, other_limits, kind * LABELS, LABELS
                )
            for word in range(words):
                found = list_bits(passed[word], first + np.int64(word) * WORD, rows, found)
            for i in range(before, found):
                candidate = candidates[i]
                candidate["chance"], candidate["kind"] = 256, kind
                candidate["draw"] = draws[np.uint64(rows[i] - first)]
    return int(found)


@kernel
def _thin(
    rows: np.ndarray,
    candidates: np.ndarray,
    cells: np.ndarray,
    by_kind: np.ndarray,
    width: np.uint64,
    rest: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    third: np.ndarray,
) -> int:
    """Multiply by three factors, and keep those who could still be found if the `rest` were at their highest."""
    kept, part = np.uint64(0), (np.uint64(1) << width) - np.uint64(1)
    for i in range(np.uint64(len(cells))):
        kind, draw = candidates[i]["kind"], candidates[i]["draw"]
        cell = np.uint64(cells[i] + by_kind[kind])
        chance = candidates[i]["chance"] * first[cell & part] * second[cell >> width & part]
        chance *= third[cell >> width >> width]
        # Written in any case, and kept by counting it: a branch would be slower.
        rows[kept], candidate = rows[i], candidates[kept]
        candidate["chance"], candidate["kind"], candidate["draw"] = chance, kind, draw
        kept += np.uint64(np.float32(draw) < chance * rest[kind])
    return int(kept)


@kernel
def _decide(
    salt: np.uint64,
    cohorts: np.ndarray,
    rows: np.ndarray,
    candidates: np.ndarray,
    area: np.ndarray,
    records: np.ndarray,
) -> int:
    found, cohort = np.uint64(0), np.uint64(0)
    for i in range(len(records)):
        prefetch(area, rows[np.uint64(min(i + AHEAD, len(records) - 1))])
        row, record = rows[i], records[found]
        while row >= cohorts[cohort, STOP]:
            cohort += np.uint64(1)
        key = nth_key(cohorts[cohort, KEY], row - cohorts[cohort, START])
        below = (candidates[i]["draw"] + uniform(~salt, key)) / candidates[i]["chance"]
        record["row"], record["key"], record["priority"] = row, key, below * JUST_UNDER
        record["area"], record["sex"] = area[np.uint64(row)], cohorts[cohort, SEX]
        record["age"] = cohorts[cohort, AGE]
        found += np.uint64(below < 1)
    return int(found)
