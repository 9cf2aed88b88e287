"""The compiled pass that gathers each candidate's family and takes it if the quotas have room."""

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY, Arrangement
from daonra.core.compiled import inline, kernel
from daonra.engine.intrinsics import prefetch
from daonra.engine.people import age_of
from daonra.engine.streams import uniform

LARGEST_PARTY = 64
BATCH = 128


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
    records: np.ndarray,
    county_of_area: np.ndarray,
    band_of_age: np.ndarray,
    rows: np.ndarray,
    sizes: np.ndarray,
) -> tuple[int, int]:
    """Fill `rows` with those taken, party by party with its head first. Returns how many people, and parties."""
    batch, ahead = np.empty(BATCH, found.dtype), np.empty(BATCH, np.int32)
    taken = parties = at = 0
    while at < len(found):
        length = 0
        while at < len(found) and length < BATCH:  # most of those whose quota is full are dropped unseen
            batch[length] = lead = found[at]
            length += room[county_of_area[lead["area"]], lead["sex"], band_of_age[lead["age"]]] >= 0.5
            at += 1
        _fetch(batch, length, together, kin, records, ahead)
        for i in range(length):
            lead = batch[i]
            county, rows[taken], size, leaders = county_of_area[lead["area"]], lead["row"], 1, 0
            if (
                room[county, lead["sex"], band_of_age[lead["age"]]] < 0.5
                or kin[lead["row"]]["chosen_in"] == choice
            ):
                continue
            if together and (
                lead["age"] < ADULT_AGE or _heads_family(kin[lead["row"]])
            ):  # other adults go alone
                with_partner = uniform(salt, lead["key"]) < couples_together
                size = _gather(lead["row"], with_partner, kin, records, rows, taken)
            # Any of its children, or of its parents and partners, could have led the party: even out the chances.
            for member in range(taken, taken + size):
                person = kin[rows[member]]
                child = age_of(person, clock) < ADULT_AGE
                leaders += int(child if lead["age"] < ADULT_AGE else _heads_family(person))
            if taken + size > budget or (leaders > 1 and uniform(~salt, lead["key"]) * leaders > 1):
                continue
            # Only a child's family may overdraw a quota. If any could, children's quotas would stand overdrawn, and
            # women of about 40, who seldom go without a child, would be kept at home.
            least = 0.0 if lead["age"] < ADULT_AGE else 0.5
            if _place(rows, taken, size, room, least, county, band_of_age, kin, clock, choice):
                sizes[parties] = size
                taken, parties = taken + size, parties + 1
    return taken, parties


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
def _heads_family(person: np.void) -> bool:
    return Arrangement.LONE_PARENT.value <= person["arrangement"] <= Arrangement.MARRIED.value


@inline
def _gather(
    lead: int, with_partner: bool, kin: np.ndarray, records: np.ndarray, rows: np.ndarray, at: int
) -> int:
    """Write the lead's household from `at`, and return its size."""
    size, row = 0, records[kin[lead]["household"]]["first"]
    while row != NOBODY and size < LARGEST_PARTY:
        if with_partner or row != kin[lead]["partner"]:
            rows[at + size] = row
            if _heads_family(kin[row]):
                rows[at], rows[at + size] = row, rows[at]
            size += 1
        row = kin[row]["next_member"]
    return size


@inline
def _fetch(
    leads: np.ndarray, length: int, together: bool, kin: np.ndarray, records: np.ndarray, ahead: np.ndarray
) -> None:
    """Load a batch's households a step at a time, so that the waits for memory overlap. It changes nothing."""
    for i in range(length):
        prefetch(kin, leads[i]["row"])
    for i in range(length if together else 0):
        lead = kin[leads[i]["row"]]
        ahead[i] = lead["household"] if leads[i]["age"] < ADULT_AGE or _heads_family(lead) else NOBODY
        prefetch(records, ahead[i])
    for step in range(5 if together else 0):
        for i in range(length):
            if ahead[i] != NOBODY:
                ahead[i] = kin[ahead[i]]["next_member"] if step else records[ahead[i]]["first"]
                prefetch(kin, ahead[i])
