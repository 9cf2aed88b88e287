"""Choose who moves or emigrates, in families, so that the expected numbers by county, sex and age still hold.

Each county, sex and age band has a quota. Candidates are drawn at random and taken, with their families, while
every member's quota has room. Children go first, because their parents use up adults' quotas. What is left of a
quota is carried to the next year, so small counties and small scales are right over time.
"""

from dataclasses import dataclass

import numpy as np

from daonra.ages import FIVE_YEAR_BANDS, band_of_age, by_band
from daonra.categories import ADULT_AGE, NOBODY
from daonra.compiled import kernel
from daonra.raking import normalised, share
from daonra.rounding import round_systematically
from daonra.simulation.families import carer
from daonra.simulation.run import Run
from daonra.simulation.sampling import by_priority, sample
from daonra.simulation.streams import generator, uniform

BANDS = tuple(sorted((*FIVE_YEAR_BANDS, ADULT_AGE)))
BAND_OF_AGE = band_of_age(BANDS)
CHILD_BANDS = np.array(BANDS) < ADULT_AGE
# Candidates drawn for each place left in a quota, round by round: many cannot go, because a relative has no room.
CHILD_ROUNDS, ADULT_ROUNDS, LAST_ROUNDS = (2.5, 12.0), (1.6, 6.0, 40.0), (20.0, 200.0, 1e9, 1e9, 1e9)
MOST_CARRIED = 3.0
LARGEST_PARTY = 64


@dataclass
class Parties:
    rows: np.ndarray  # everyone who goes, party by party
    party: np.ndarray  # the party of each
    heads: np.ndarray  # the first row of each party: an adult, unless a child has no parent here
    with_children: np.ndarray


class PartyChooser:
    def __init__(self, run: Run, name: str) -> None:
        self._name = name
        shape = (*run.people.counts.shape[:2], len(BANDS))
        self._carried = generator(run.salt(f"{name}/rounding")).uniform(-0.5, 0.5, shape)

    def choose(
        self,
        run: Run,
        expected: np.ndarray,
        area_weights: np.ndarray,
        citizenship_weights: np.ndarray | None = None,
        total: int | None = None,
    ) -> Parties:
        """`expected` is in simulated people. With a `total`, exactly that many go if there are enough."""
        in_band = by_band(expected, BANDS)
        rate_per_place = share(share(expected, run.people.counts), in_band[..., BAND_OF_AGE])
        choice = _Choice(run, self._name, in_band + self._carried, total, area_weights, citizenship_weights)
        together = run.scenario.families.together
        for oversample in CHILD_ROUNDS if together else ():
            choice.draw(oversample * rate_per_place * CHILD_BANDS[BAND_OF_AGE])
        for oversample in ADULT_ROUNDS:
            choice.draw(oversample * rate_per_place * (~CHILD_BANDS[BAND_OF_AGE] | (not together)))
        lent = np.zeros_like(in_band)
        for attempt, oversample in enumerate(LAST_ROUNDS if total is not None else ()):
            if not (short := choice.budget - choice.taken):
                break
            # The total comes first: lend adults' quotas the places that are still empty.
            places = normalised(in_band * ~CHILD_BANDS) * short * 2**attempt
            loan = round_systematically(places, run.offset(f"{self._name}/loan/{attempt}"))
            loan = np.where(loan > 0, loan + np.maximum(-choice.room, 0), 0)
            choice.room += loan
            lent += loan
            choice.draw(oversample * rate_per_place)
        self._carried = np.clip(choice.room - lent, -MOST_CARRIED, MOST_CARRIED)
        return choice.parties()


class _Choice:
    """One year's quotas while they are being filled."""

    def __init__(
        self,
        run: Run,
        name: str,
        room: np.ndarray,
        total: int | None,
        area_weights: np.ndarray,
        citizenship_weights: np.ndarray | None,
    ) -> None:
        self.room, self.budget, self.taken = room, run.people.size if total is None else total, 0
        self._run, self._name, self._weights = run, name, (area_weights, citizenship_weights)
        self._round = 0
        self._going = np.zeros(run.people.size, np.bool_)
        self._rows = np.empty(self.budget + LARGEST_PARTY, np.int64)
        self._is_head = np.empty(self.budget + LARGEST_PARTY, np.bool_)

    def draw(self, chance_per_place: np.ndarray) -> None:
        run, people, families = self._run, self._run.people, self._run.scenario.families
        self._round += 1
        chance = chance_per_place * np.where(self.room >= 0.5, np.ceil(self.room), 0)[..., BAND_OF_AGE]
        salt = run.salt(f"{self._name}/{self._round}")
        rows, priority = sample(people, salt, np.minimum(chance, 1e3), *self._weights)
        self.taken = _take(
            rows, by_priority(priority), self.room.reshape(-1), self.taken, self.budget,
            families.together, families.couples_together, run.salt(f"{self._name}/partner"), ~salt,
            people.county_of_area, BAND_OF_AGE, people.key, people.present, people.area, people.sex, people.age,
            people.spouse, people.mother, people.father, people.first_child, people.next_sibling,
            self._going, self._rows, self._is_head,
        )  # fmt: skip

    def parties(self) -> Parties:
        rows, is_head = self._rows[: self.taken], self._is_head[: self.taken]
        party = np.cumsum(is_head) - 1
        with_children = np.zeros(np.count_nonzero(is_head), np.bool_)
        with_children[party[self._run.people.age[rows] < ADULT_AGE]] = True
        return Parties(rows, party, rows[is_head], with_children)


BANDS_A_COUNTY = len(BANDS)


@kernel
def _take(
    candidates: np.ndarray,
    order: np.ndarray,
    room: np.ndarray,
    taken: int,
    budget: int,
    together: bool,
    couples_together: float,
    partner_salt: np.uint64,
    fairness_salt: np.uint64,
    county_of_area: np.ndarray,
    band_of_age: np.ndarray,
    key: np.ndarray,
    present: np.ndarray,
    area: np.ndarray,
    sex: np.ndarray,
    age: np.ndarray,
    spouse: np.ndarray,
    mother: np.ndarray,
    father: np.ndarray,
    first_child: np.ndarray,
    next_sibling: np.ndarray,
    going: np.ndarray,
    rows: np.ndarray,
    is_head: np.ndarray,
) -> int:
    def quota(row: int) -> int:
        return (county_of_area[area[row]] * 2 + sex[row]) * BANDS_A_COUNTY + band_of_age[age[row]]

    quotas = np.empty(len(candidates), np.int32)
    for i in range(len(candidates)):
        quotas[i] = quota(candidates[i])
    used = np.empty(LARGEST_PARTY, np.int64)
    for i in order:
        lead = candidates[i]
        if room[quotas[i]] < 0.5 or going[lead]:
            continue
        is_child = age[lead] < ADULT_AGE
        head, size = lead, 1
        while together and age[head] < ADULT_AGE and carer(head, present, mother, father) != NOBODY:
            head = carer(head, present, mother, father)
        rows[taken] = head
        if together:
            partner = spouse[head]
            if partner == NOBODY and is_child and father[lead] != head:
                partner = father[lead]  # parents who are not married, unless he is to someone else
                if partner != NOBODY and not (
                    present[partner] and spouse[partner] == NOBODY and age[partner] >= ADULT_AGE
                ):
                    partner = NOBODY
            if (
                partner != NOBODY
                and area[partner] == area[head]
                and uniform(partner_salt, key[min(head, partner)]) < couples_together
            ):
                rows[taken + 1], size = partner, 2
            member = 0
            while member < size:
                child = first_child[rows[taken + member]]
                while child != NOBODY and size < LARGEST_PARTY:
                    if age[child] < ADULT_AGE and present[child]:
                        rows[taken + size] = child
                        size += 1
                    child = next_sibling[child]
                member += 1
        # Any of its children, or either adult, could have led the party: even out the chances.
        leaders = 0
        for member in range(size):
            leaders += (age[rows[taken + member]] < ADULT_AGE) == is_child
        if taken + size > budget or (leaders > 1 and uniform(fairness_salt, key[lead]) * leaders > 1):
            continue
        placed = 0
        while placed < size:
            row = rows[taken + placed]
            used[placed] = quotas[i] if row == lead else quota(row)
            if room[used[placed]] < 0 or going[row]:
                break
            room[used[placed]] -= 1
            placed += 1
        for member in range(placed):
            if placed < size:
                room[used[member]] += 1
            else:
                going[rows[taken + member]], is_head[taken + member] = True, member == 0
        if placed == size:
            taken += size
    return taken
