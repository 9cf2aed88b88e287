"""The compiled pass that gathers each candidate's family and takes it if the quotas have room."""

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY
from daonra.core.compiled import inline, kernel
from daonra.engine.families import carer
from daonra.engine.intrinsics import prefetch
from daonra.engine.people import age_of
from daonra.engine.streams import uniform

LARGEST_PARTY = 64
BATCH = 48


@kernel
def take_parties(
    found: np.ndarray,
    room: np.ndarray,
    budget: int,
    together: bool,
    couples_together: float,
    salt: np.uint64,
    choice: int,
    kin: np.ndarray,
    clock: int,
    area: np.ndarray,
    county_of_area: np.ndarray,
    band_of_age: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Everyone taken, party by party with its head first; each party's size; and whether it has a child."""
    rows = np.empty(min(budget, 2 * len(found) + 4096) + BATCH * LARGEST_PARTY, np.int64)
    sizes, with_children = np.empty(len(found), np.int64), np.empty(len(found), np.bool_)
    batch, ahead = np.empty(BATCH, found.dtype), np.empty((2, BATCH), np.int32)
    taken = parties = at = 0
    while at < len(found):
        length = 0
        while at < len(found) and length < BATCH:  # most of those whose quota is full are dropped unseen
            batch[length] = lead = found[at]
            length += room[county_of_area[lead["area"]], lead["sex"], band_of_age[lead["age"]]] >= 0.5
            at += 1
        _fetch(batch, length, together, kin, area, ahead)
        if taken + BATCH * LARGEST_PARTY > len(rows):
            rows = np.concatenate((rows, rows))
        for i in range(length):
            lead = batch[i]
            county, rows[taken], size, children = county_of_area[lead["area"]], lead["row"], 1, 0
            if (
                room[county, lead["sex"], band_of_age[lead["age"]]] < 0.5
                or kin[lead["row"]]["chosen_in"] == choice
            ):
                continue
            if together:
                with_partner = uniform(salt, lead["key"]) < couples_together
                size = _gather(lead["row"], lead["area"], with_partner, kin, clock, area, rows, taken)
            for member in range(taken, taken + size):
                children += int(age_of(kin[rows[member]], clock) < ADULT_AGE)
            # Any of its children, or either adult, could have led the party: even out the chances.
            leaders = children if lead["age"] < ADULT_AGE else size - children
            if taken + size > budget or (leaders > 1 and uniform(~salt, lead["key"]) * leaders > 1):
                continue
            # Only a child's family may overdraw a quota. If any could, children's quotas would stand overdrawn, and
            # women of about 40, who seldom go without a child, would be kept at home.
            least = 0.0 if lead["age"] < ADULT_AGE else 0.5
            if _place(rows, taken, size, room, least, county, band_of_age, kin, clock, choice):
                sizes[parties], with_children[parties] = size, children > 0
                taken, parties = taken + size, parties + 1
    return rows[:taken], sizes[:parties], with_children[:parties]


@inline
def _place(
    rows: np.ndarray,
    at: int,
    size: int,
    room: np.ndarray,
    least: float,
    county: int,
    band_of_age: np.ndarray,
    kin: np.ndarray,
    clock: int,
    choice: int,
) -> bool:
    """Take a place in each member's quota and mark them as chosen; or, if one cannot go, change nothing."""
    for member in range(at, at + size):
        person = kin[rows[member]]
        if (
            room[county, person["sex"], band_of_age[age_of(person, clock)]] < least
            or person["chosen_in"] == choice
        ):
            for placed in range(at, member):
                person = kin[rows[placed]]
                room[county, person["sex"], band_of_age[age_of(person, clock)]] += 1
                person["chosen_in"] = 0
            return False
        room[county, person["sex"], band_of_age[age_of(person, clock)]] -= 1
        person["chosen_in"] = choice
    return True


@inline
def _gather(
    lead: int,
    home: int,
    with_partner: bool,
    kin: np.ndarray,
    clock: int,
    area: np.ndarray,
    rows: np.ndarray,
    at: int,
) -> int:
    """Write the lead's adult, that adult's partner at home, and the children of both from `at`. Returns how many."""
    head = int(lead)
    for _ in range(2):  # a child's carer may be a child too
        if age_of(kin[head], clock) < ADULT_AGE and carer(kin, head) != NOBODY:
            head = carer(kin, head)
    partner = kin[head]["spouse"]
    if partner == NOBODY and head == kin[lead]["mother"] and kin[lead]["father"] != NOBODY:
        father = kin[kin[lead]["father"]]  # not married to the mother, and to nobody else
        if father["present"] and father["spouse"] == NOBODY and age_of(father, clock) >= ADULT_AGE:
            partner = kin[lead]["father"]
    rows[at], rows[at + 1] = head, partner
    size, member = 1 + (with_partner and partner != NOBODY and area[partner] == home), 0
    while member < size:
        child = kin[rows[at + member]]["first_child"]
        while child != NOBODY and size < LARGEST_PARTY:
            rows[at + size] = child
            size += (age_of(kin[child], clock) < ADULT_AGE) & kin[child]["present"]
            child = kin[child]["next_sibling"]
        member += 1
    return size


@inline
def _fetch(
    leads: np.ndarray, length: int, together: bool, kin: np.ndarray, area: np.ndarray, ahead: np.ndarray
) -> None:
    """Load a batch's families a step at a time, so that the waits for memory overlap. It changes nothing."""
    for i in range(length):
        prefetch(kin, leads[i]["row"])
    if not together:
        return
    heads, children = ahead[0], ahead[1]
    for i in range(length):
        row = leads[i]["row"]
        heads[i] = max(kin[row]["mother"], 0) if leads[i]["age"] < ADULT_AGE else row
        prefetch(kin, heads[i])
    for i in range(length):
        prefetch(kin, kin[heads[i]]["spouse"])
        prefetch(area, kin[heads[i]]["spouse"])
        children[i] = max(kin[heads[i]]["first_child"], 0)
        prefetch(kin, children[i])
    for _ in range(3):
        for i in range(length):
            hers, next_child = (
                kin[max(kin[heads[i]]["spouse"], 0)]["first_child"],
                kin[children[i]]["next_sibling"],
            )
            children[i] = max(next_child if children[i] else hers, 0)
            prefetch(kin, children[i])
