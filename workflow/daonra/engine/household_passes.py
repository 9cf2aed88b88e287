"""The compiled passes over households: change their members, list them, and work out their families."""

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY, Arrangement, HouseholdType
from daonra.core.compiled import inline, kernel
from daonra.engine.intrinsics import prefetch
from daonra.engine.people import age_of

COMMUNAL = HouseholdType.communal.value
SIZES = 5  # that are counted; the last takes in all larger households
MOST_MEMBERS = 2**16 - 1  # that a record can count
AHEAD = 8  # how many turns before it is needed a record is asked for
BLOCK = 256
HAS_OFFSPRING, IS_CHILD, HAS_CHILD = 1, 2, 4


@kernel
def relink(
    rows: np.ndarray,
    targets: np.ndarray,
    kin: np.ndarray,
    records: np.ndarray,
    counts: np.ndarray,
    changed: np.ndarray,
) -> int:
    """List the households that are left or joined in `changed`, and take them out of `counts`.

    Returns how many they are, or stops with -1 at one that would hold too many.
    """
    found, last = 0, len(rows) - 1
    for i in range(len(rows)):
        prefetch(kin, rows[min(i + 4 * AHEAD, last)])
        prefetch(records, kin[rows[min(i + 3 * AHEAD, last)]]["household"])
        prefetch(records, targets[min(i + 3 * AHEAD, last)])
        prefetch(kin, records[max(kin[rows[min(i + 2 * AHEAD, last)]]["household"], 0)]["first"])
        first = records[max(kin[rows[min(i + AHEAD, last)]]["household"], 0)]["first"]
        prefetch(kin, kin[max(first, 0)]["next_member"])
        row, person = rows[i], kin[rows[i]]
        old, new = np.int64(person["household"]), targets[i]
        if new != NOBODY and new != old and records[new]["size"] == MOST_MEMBERS:
            return -1
        for household in (old, new):
            if household != NOBODY and not records[household]["stale"]:
                _count(records[household], -1, counts)
                records[household]["stale"], changed[found] = True, household
                found += 1
        if old != new and old != NOBODY:
            home = records[old]
            home["size"] -= 1
            before = np.int64(home["first"])
            if before == row:
                home["first"] = person["next_member"]
            else:
                while kin[before]["next_member"] != row:
                    before = np.int64(kin[before]["next_member"])
                kin[before]["next_member"] = person["next_member"]
        if old != new and new != NOBODY:
            home = records[new]
            home["size"] += 1
            person["next_member"], home["first"] = home["first"], row
        person["household"] = new
    return found


@kernel
def relocate(households: np.ndarray, areas: np.ndarray, records: np.ndarray, counts: np.ndarray) -> None:
    for i in range(len(households)):
        prefetch(records, households[min(i + 2 * AHEAD, len(households) - 1)])
        record = records[households[i]]
        _count(record, -1, counts)
        record["area"], record["looking_in"] = areas[i], NOBODY
        _count(record, 1, counts)


@kernel
def count_in(records: np.ndarray, counts: np.ndarray) -> None:
    for i in range(len(records)):
        _count(records[i], 1, counts)


@inline
def _count(record: np.void, sign: int, counts: np.ndarray) -> None:
    """The last axis is persons, and then households by size."""
    counts[record["area"], record["type"], 0] += sign * record["size"]
    counts[record["area"], record["type"], min(record["size"], SIZES)] += sign * (record["size"] > 0)


@kernel
def copy_records(households: np.ndarray, records: np.ndarray, copies: np.ndarray) -> None:
    for i in range(len(households)):
        prefetch(records, households[min(i + 4 * AHEAD, len(households) - 1)])
        copies[i] = records[households[i]]


@kernel
def list_members(homes: np.ndarray, kin: np.ndarray, rows: np.ndarray, members: np.ndarray) -> None:
    """Fill `rows` and `members`, their KIN records, household by household.

    A block's first members are loaded, then its second, and so on, so that the waits for memory overlap.
    """
    waiting, places, filled = np.empty(BLOCK, np.int64), np.empty(BLOCK, np.int64), 0
    for block in range(0, len(homes), BLOCK):
        left = 0
        for i in range(block, min(block + BLOCK, len(homes))):
            waiting[left], places[left] = homes[i]["first"], filled
            prefetch(kin, homes[i]["first"])
            left += homes[i]["size"] > 0
            filled += homes[i]["size"]
        while left:
            turns, left = left, 0
            for i in range(turns):
                row, at = np.uint64(waiting[i]), np.uint64(places[i])
                rows[at], members[at], following = row, kin[row], kin[row]["next_member"]
                waiting[left], places[left] = following, at + np.uint64(1)
                prefetch(kin, following)
                left += following != NOBODY


@kernel
def put_heads_first(homes: np.ndarray, rows: np.ndarray, members: np.ndarray, clock: int) -> None:
    start = 0
    for i in range(len(homes)):
        head, highest = start, -1
        for at in range(start, start + homes[i]["size"]):
            person = members[at]
            standing = age_of(person, clock) + 256 * (person["arrangement"] != Arrangement.WITH_PARENTS.value)
            head, highest = at if standing > highest else head, max(standing, highest)
        if homes[i]["size"]:
            rows[start], rows[head] = rows[head], rows[start]
        start += homes[i]["size"]


@kernel
def work_out(
    households: np.ndarray,
    homes: np.ndarray,
    rows: np.ndarray,
    members: np.ndarray,
    clock: int,
    kin: np.ndarray,
    records: np.ndarray,
    arrangement: np.ndarray,
    without_adults: np.ndarray,
) -> None:
    """Types and arrangements, as the census defines them. `homes` and `members` are copies, which it spoils."""
    start, absent = (
        np.uint64(0),
        np.uint64(len(rows)),
    )  # a spare record stands for a parent who lives elsewhere
    marks = np.zeros(len(rows) + 1, np.uint8)
    for i in range(len(homes)):
        home, stop = homes[i], start + np.uint64(homes[i]["size"])
        adults = partners = lone_parents = children = 0
        for at in range(start, stop):
            person, mother, father, with_partner = members[at], absent, absent, False
            for other in range(start, stop):
                mother = np.uint64(other) if rows[other] == person["mother"] else mother
                father = np.uint64(other) if rows[other] == person["father"] else father
                with_partner |= rows[other] == person["partner"]
            if (person["partner"] != NOBODY) & ~with_partner:  # they have gone their own ways
                kin[rows[at]]["partner"] = person["partner"] = NOBODY
            person["mother"], person["father"] = mother, father
            marks[mother] |= HAS_OFFSPRING
            marks[father] |= HAS_OFFSPRING
            adults += int(age_of(person, clock) >= ADULT_AGE)
        for at in range(start, stop):
            mother, father = np.uint64(members[at]["mother"]), np.uint64(members[at]["father"])
            unattached = (members[at]["partner"] == NOBODY) & (marks[at] & HAS_OFFSPRING == 0)
            marks[mother] |= HAS_CHILD * unattached
            marks[father] |= HAS_CHILD * unattached
            marks[at] |= IS_CHILD * (unattached & (min(mother, father) != absent))
        for at in range(start, stop):
            person = members[at]
            now = _arrangement(home, person, marks[at])
            partners += person["partner"] != NOBODY
            lone_parents += now == Arrangement.LONE_PARENT.value
            children += now == Arrangement.WITH_PARENTS.value
            if now != person["arrangement"]:
                arrangement[rows[at]] = kin[rows[at]]["arrangement"] = now
        if home["type"] != COMMUNAL:
            home["type"] = _type(home["size"], partners // 2, lone_parents, children)
        records[households[i]]["type"], records[households[i]]["stale"] = home["type"], False
        without_adults[i] = (home["size"] > 0) & (adults == 0)
        start = stop


@inline
def _arrangement(home: np.void, person: np.void, marks: int) -> int:
    """Each line overrules those before it."""
    now = Arrangement.ALONE.value if home["size"] == 1 else Arrangement.SHARING.value
    now = Arrangement.WITH_PARENTS.value if marks & IS_CHILD else now
    now = Arrangement.LONE_PARENT.value if marks & HAS_CHILD else now
    couple = (
        Arrangement.MARRIED.value if person["partner"] == person["spouse"] else Arrangement.COHABITING.value
    )
    now = couple if person["partner"] != NOBODY else now
    return Arrangement.COMMUNAL.value if home["type"] == COMMUNAL else now


@inline
def _type(size: int, couples: int, lone_parents: int, children: int) -> int:
    if couples + lone_parents > 1:
        return HouseholdType.several_families.value
    if couples:
        return HouseholdType.couple_with_children.value if children else HouseholdType.couple.value
    if lone_parents:
        return HouseholdType.lone_parent.value
    return HouseholdType.non_family.value if size > 1 else HouseholdType.one_person.value


@kernel
def audit(
    cohorts: np.ndarray, kin: np.ndarray, area: np.ndarray, records: np.ndarray
) -> tuple[int, int, int]:
    homeless = apart = alone = 0
    has_adult = np.zeros(len(records), np.bool_)
    for adults in (True, False):
        for start, stop, _, age, _ in cohorts:
            for row in range(start, stop if (age >= ADULT_AGE) == adults else start):
                ahead = kin[min(row + 3 * AHEAD, stop - 1)]
                prefetch(records, ahead["household"])
                prefetch(kin, ahead["partner"] if ahead["partner"] > row else row)
                household, partner = kin[row]["household"], kin[row]["partner"]
                if not kin[row]["present"]:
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
