"""The compiled passes over households: change their members, list them, and check them."""

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY, Arrangement
from daonra.core.compiled import inline, kernel
from daonra.engine.family_pass import MOST_MEMBERS, work_out
from daonra.engine.intrinsics import AHEAD, prefetch
from daonra.engine.people import age_of

SIZES = 5  # that are counted; the last takes in all larger households
DEEPEST = 7  # members of a household that are asked for ahead
BLOCK = 256  # people or households whose records are asked for together


@kernel
def rehouse(
    rows: np.ndarray,
    targets: np.ndarray,
    kin: np.ndarray,
    clock: int,
    arrangement: np.ndarray,
    records: np.ndarray,
    counts: np.ndarray,
    changed: np.ndarray,
    without_adults: np.ndarray,
    scratch: np.ndarray,
) -> int:
    """Move a block of people, work out the households that they left or joined, and go on to the next.

    Returns how many households it has listed as `without_adults`, or stops with -1 at one that would hold too many.
    """
    ahead, listed, stop = np.empty(2 * BLOCK, np.int64), 0, 0
    while stop < len(rows):
        start, stop = stop, min(stop + BLOCK, len(rows))
        for i in range(stop, min(stop + BLOCK, len(rows))):
            prefetch(kin, rows[i])
        for i in range(np.uint64(stop - start)):
            row = np.uint64(rows[np.uint64(start) + i])
            prefetch(arrangement, row)
            ahead[i + i], ahead[i + i + np.uint64(1)] = kin[row]["household"], targets[np.uint64(start) + i]
        _fetch(ahead, 2 * (stop - start), kin, records)
        while stop < len(rows) and targets[stop] == targets[stop - 1] != NOBODY:  # a party is not split
            stop += 1
        found = np.uint64(0)
        for i in range(np.uint64(start), np.uint64(stop)):
            old, new = np.int64(kin[np.uint64(rows[i])]["household"]), targets[i]
            if new != NOBODY and new != old and records[np.uint64(new)]["size"] == MOST_MEMBERS:
                return -1
            for household in (old, new):
                if household != NOBODY and not records[np.uint64(household)]["stale"]:
                    home = records[np.uint64(household)]
                    _count(home, -1, counts)
                    home["stale"], changed[found] = True, household
                    found += np.uint64(1)
            if old != new:
                _relink(rows[i], old, new, kin, records)
        for i in range(found):
            home, without_adults[np.uint64(listed)] = records[np.uint64(changed[i])], changed[i]
            listed += work_out(home, kin, clock, arrangement, scratch)
            home["stale"] = False
            _count(home, 1, counts)
    return listed


@inline
def _relink(row: int, old: np.int64, new: int, kin: np.ndarray, records: np.ndarray) -> None:
    person = kin[np.uint64(row)]
    if old != NOBODY:
        home = records[np.uint64(old)]
        home["size"] -= 1
        before = np.uint64(home["first"])
        if home["first"] == row:
            home["first"] = person["next_member"]
        else:
            while kin[before]["next_member"] != row:
                before = np.uint64(kin[before]["next_member"])
            kin[before]["next_member"] = person["next_member"]
    if new != NOBODY:
        home = records[np.uint64(new)]
        home["size"] += 1
        person["next_member"], home["first"] = home["first"], row
    person["household"] = new


@inline
def _fetch(households: np.ndarray, length: int, kin: np.ndarray, records: np.ndarray) -> None:
    """Ask for these households, then for their first members, and so on, so that the waits for memory overlap.

    It spoils the list, which may hold NOBODY.
    """
    left = np.uint64(0)
    for i in range(np.uint64(length)):
        households[left] = household = households[i]
        prefetch(records, household)
        left += np.uint64(household != NOBODY)
    for step in range(DEEPEST):
        turns, left = left, np.uint64(0)
        for i in range(turns):
            at = np.uint64(households[i])
            households[left] = row = kin[at]["next_member"] if step else records[at]["first"]
            prefetch(kin, row)
            left += np.uint64(row != NOBODY)


@kernel
def relocate(households: np.ndarray, areas: np.ndarray, records: np.ndarray, counts: np.ndarray) -> None:
    for i in range(len(households)):
        prefetch(records, households[min(i + AHEAD, len(households) - 1)])
        record = records[households[i]]
        _count(record, -1, counts)
        record["area"], record["looking_in"] = areas[i], NOBODY
        _count(record, 1, counts)


@inline
def _count(record: np.void, sign: int, counts: np.ndarray) -> None:
    """The last axis is persons, and then households by size."""
    size = np.uint64(record["size"])
    counts[record["area"], record["type"], 0] += sign * record["size"]
    counts[record["area"], record["type"], min(size, np.uint64(SIZES))] += sign * (size > 0)


@kernel
def list_members(
    households: np.ndarray, kin: np.ndarray, clock: int, records: np.ndarray, rows: np.ndarray
) -> None:
    """Fill `rows` household by household, each with its head first."""
    ahead, at = np.empty(BLOCK, np.int64), np.uint64(0)
    for start in range(0, len(households), BLOCK):
        length = min(BLOCK, len(households) - start)
        for i in range(length):
            ahead[i] = households[start + i]
        _fetch(ahead, length, kin, records)
        for i in range(start, start + length):
            first, highest, row = at, 0, records[households[i]]["first"]
            while row != NOBODY:
                rows[at], person = row, kin[np.uint64(row)]
                standing = age_of(person, clock) + 256 * (
                    person["arrangement"] != Arrangement.WITH_PARENTS.value
                )
                highest = max(
                    highest, standing << 16 | MOST_MEMBERS - np.int64(at - first)
                )  # ties go to the first
                row, at = person["next_member"], at + np.uint64(1)
            if at != first:
                head = first + np.uint64(MOST_MEMBERS - (highest & MOST_MEMBERS))
                rows[first], rows[head] = rows[head], rows[first]


@kernel
def audit(
    cohorts: np.ndarray, kin: np.ndarray, present: np.ndarray, area: np.ndarray, records: np.ndarray
) -> tuple[int, int, int]:
    homeless = apart = alone = 0
    has_adult = np.zeros(len(records), np.bool_)
    for adults in (True, False):
        for start, stop, _, age, _ in cohorts:
            for row in range(start, stop if (age >= ADULT_AGE) == adults else start):
                ahead = kin[min(row + AHEAD, stop - 1)]
                prefetch(records, ahead["household"])
                prefetch(kin, ahead["partner"] if ahead["partner"] > row else row)
                household, partner = kin[row]["household"], kin[row]["partner"]
                if not present[row]:
                    continue
                if household == NOBODY or records[household]["area"] != area[row]:
                    homeless += 1
                elif adults:
                    has_adult[household] = True
                else:
                    alone += not has_adult[household]
                if partner > row:
                    apart += kin[partner]["household"] != household or kin[partner]["partner"] != row
    return homeless, apart, alone
