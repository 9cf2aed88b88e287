"""A household's type and its members' arrangements, as the census defines them. It is compiled into other passes."""

import numpy as np

from daonra.core.categories import ADULT_AGE, Arrangement, HouseholdType
from daonra.core.compiled import inline
from daonra.engine.intrinsics import LANES, equal, lowest_bit
from daonra.engine.people import age_of

COMMUNAL = HouseholdType.communal.value
MOST_MEMBERS = 2**16 - 1  # that a record can count
# What is known of a member. Offspring in the household are children only if they have no partner or offspring there.
IS_CHILD, HAS_CHILD, HAS_PARTNER, IS_MARRIED, IS_ALONE, IS_COMMUNAL, HAS_OFFSPRING = 1, 2, 4, 8, 16, 32, 64
# Each overrules those before it.
_RULES = {
    0: Arrangement.SHARING,
    IS_ALONE: Arrangement.ALONE,
    IS_CHILD: Arrangement.WITH_PARENTS,
    HAS_CHILD: Arrangement.LONE_PARENT,
    HAS_PARTNER: Arrangement.COHABITING,
    HAS_PARTNER | IS_MARRIED: Arrangement.MARRIED,
    IS_COMMUNAL: Arrangement.COMMUNAL,
}
ARRANGEMENTS = np.array(
    [[now for needs, now in _RULES.items() if marks & needs == needs][-1] for marks in range(128)], np.uint8
)
# The parts of the scratch list, which has a place for each member and a spare one for whoever lives elsewhere.
ROW, MOTHER, FATHER, MARKS = (np.uint64(part * (MOST_MEMBERS + 1 + LANES)) for part in range(4))


def scratch() -> np.ndarray:
    return np.zeros(int(MARKS + MOTHER), np.int32)


@inline
def work_out(
    home: np.void, kin: np.ndarray, clock: int, arrangement: np.ndarray, members: np.ndarray
) -> bool:
    """Says whether its members are all children. Tables stand in for branches, which would often be guessed wrong."""
    size, row = np.uint64(home["size"]), home["first"]
    shared = IS_ALONE * (size == 1) | IS_COMMUNAL * (home["type"] == COMMUNAL)
    eldest = partners = lone_parents = children = 0
    for at in range(size):
        members[ROW + at], members[MARKS + at] = row, shared
        row = kin[np.uint64(row)]["next_member"]
    for at in range(size):
        person = kin[np.uint64(members[ROW + at])]
        mother, father = _place(members, size, person["mother"]), _place(members, size, person["father"])
        has_partner = np.int32(_place(members, size, person["partner"]) != size)
        person["partner"] |= has_partner - 1  # NOBODY, if they have gone their own ways
        members[MOTHER + at], members[FATHER + at] = mother, father
        is_married = person["partner"] == person["spouse"]
        members[MARKS + at] |= HAS_PARTNER * has_partner | IS_MARRIED * is_married
        members[MARKS + mother] |= HAS_OFFSPRING
        members[MARKS + father] |= HAS_OFFSPRING
        eldest = max(eldest, int(age_of(person, clock)))
    for at in range(size):
        mother, father = np.uint64(members[MOTHER + at]), np.uint64(members[FATHER + at])
        unattached = members[MARKS + at] & (HAS_PARTNER | HAS_OFFSPRING) == 0
        members[MARKS + mother] |= HAS_CHILD * unattached
        members[MARKS + father] |= HAS_CHILD * unattached
        members[MARKS + at] |= IS_CHILD * (unattached & (min(mother, father) != size))
    for at in range(size):
        own, now = np.uint64(members[ROW + at]), ARRANGEMENTS[np.uint64(members[MARKS + at])]
        partners += members[MARKS + at] & HAS_PARTNER != 0
        lone_parents += now == Arrangement.LONE_PARENT.value
        children += now == Arrangement.WITH_PARENTS.value
        if now != kin[own]["arrangement"]:
            arrangement[own] = kin[own]["arrangement"] = now
    if home["type"] != COMMUNAL:
        home["type"] = _type(home["size"], partners >> 1, lone_parents, children)
    return bool(size > 0) & (eldest < ADULT_AGE)


@inline
def _place(members: np.ndarray, size: np.uint64, row: int) -> np.uint64:
    """Where this person is in the list, or `size`. Past that, the list holds what earlier households left there."""
    first, found = np.uint64(0), equal(members, 0, row)
    if size > LANES:
        while not found and first + np.uint64(LANES) < size:
            first += np.uint64(LANES)
            found = equal(members, first, row)
    return min(first + np.uint64(lowest_bit(found | np.uint64(1 << LANES))), size)


@inline
def _type(size: int, couples: int, lone_parents: int, children: int) -> int:
    if couples + lone_parents > 1:
        return HouseholdType.several_families.value
    if couples:
        return HouseholdType.couple_with_children.value if children else HouseholdType.couple.value
    if lone_parents:
        return HouseholdType.lone_parent.value
    return HouseholdType.non_family.value if size > 1 else HouseholdType.one_person.value
