"""The compiled pass that gathers each candidate's family and takes it if the quotas have room."""

import numpy as np

from daonra.categories import ADULT_AGE, NOBODY
from daonra.compiled import inline, kernel
from daonra.simulation.families import carer
from daonra.simulation.intrinsics import prefetch
from daonra.simulation.people import age_of
from daonra.simulation.streams import uniform

LARGEST_PARTY = 64
BATCH = 48


@kernel
def take_parties(
    leads: np.ndarray,
    keys: np.ndarray,
    areas: np.ndarray,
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
    rows = np.empty(min(budget, 2 * len(leads) + 4096) + LARGEST_PARTY, np.int64)
    sizes, with_children = np.empty(len(leads), np.int64), np.empty(len(leads), np.bool_)
    ahead = np.empty((2, BATCH), np.int32)
    taken = parties = 0
    for i in range(len(leads)):
        if i % BATCH == 0:
            _fetch(leads[i : i + BATCH], together, kin, clock, area, ahead)
        lead, county = leads[i], county_of_area[areas[i]]
        if (
            room[county, kin[lead]["sex"], band_of_age[age_of(kin[lead], clock)]] < 0.5
            or kin[lead]["chosen_in"] == choice
        ):
            continue
        if taken + LARGEST_PARTY > len(rows):
            rows = np.concatenate((rows, rows))
        rows[taken], size = lead, 1
        is_child, children = age_of(kin[lead], clock) < ADULT_AGE, 0
        if together:
            with_partner = uniform(salt, keys[i]) < couples_together
            size = _gather(lead, areas[i], with_partner, kin, clock, area, rows, taken)
        for member in range(taken, taken + size):
            children += int(age_of(kin[rows[member]], clock) < ADULT_AGE)
        # Any of its children, or either adult, could have led the party: even out the chances.
        leaders = children if is_child else size - children
        if taken + size > budget or (leaders > 1 and uniform(~salt, keys[i]) * leaders > 1):
            continue
        placed = 0
        while placed < size:
            person = kin[rows[taken + placed]]
            if (
                room[county, person["sex"], band_of_age[age_of(person, clock)]] < 0
                or person["chosen_in"] == choice
            ):
                break
            room[county, person["sex"], band_of_age[age_of(person, clock)]] -= 1
            placed += 1
        for member in range(taken, taken + placed):
            person = kin[rows[member]]
            person["chosen_in"] = choice * (placed == size)
            room[county, person["sex"], band_of_age[age_of(person, clock)]] += placed < size
        if placed == size:
            sizes[parties], with_children[parties] = size, children > 0
            taken, parties = taken + size, parties + 1
    return rows[:taken], sizes[:parties], with_children[:parties]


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
    while age_of(kin[head], clock) < ADULT_AGE and carer(kin, head) != NOBODY:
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
    leads: np.ndarray, together: bool, kin: np.ndarray, clock: int, area: np.ndarray, ahead: np.ndarray
) -> None:
    """Load a batch's families a step at a time, so that the waits for memory overlap. It changes nothing."""
    for lead in leads:
        prefetch(kin, lead)
    if not together:
        return
    heads, children = ahead[0], ahead[1]
    for i in range(len(leads)):
        person = kin[leads[i]]
        heads[i] = max(person["mother"], 0) if age_of(person, clock) < ADULT_AGE else leads[i]
        prefetch(kin, heads[i])
    for i in range(len(leads)):
        prefetch(kin, kin[heads[i]]["spouse"])
        prefetch(area, kin[heads[i]]["spouse"])
        children[i] = max(kin[heads[i]]["first_child"], 0)
        prefetch(kin, children[i])
    for _ in range(2):
        for i in range(len(leads)):
            wife = max(kin[heads[i]]["spouse"], 0)
            children[i] = max(
                kin[children[i]]["next_sibling"] if children[i] else kin[wife]["first_child"], 0
            )
            prefetch(kin, children[i])
