"""Choose who moves or emigrates, in families, so that the expected numbers by county, sex and age still hold.

Each county, sex and age band has a quota. Candidates are drawn at random and taken, with their families, while
every member's quota has room. Children go first, because their parents use up adults' quotas. What is left of a
quota is carried to the next year, so small counties and small scales are right over time.
"""

from dataclasses import dataclass

import numpy as np

from daonra.core.ages import FIVE_YEAR_BANDS, band_of_age, by_band
from daonra.core.categories import ADULT_AGE
from daonra.core.raking import normalised, share
from daonra.core.rounding import round_systematically
from daonra.engine.party_pass import take_parties
from daonra.engine.sampling import PRIORITY_BUCKETS, CodeWeights, by_priority, sample
from daonra.engine.streams import generator
from daonra.model.run import Run

BANDS = tuple(sorted((*FIVE_YEAR_BANDS, ADULT_AGE)))
BAND_OF_AGE = band_of_age(BANDS)
CHILD_BANDS = np.array(BANDS) < ADULT_AGE
# Candidates drawn for each place left in a quota, round by round: many cannot go, because a relative has no room.
CHILD_ROUNDS, ADULT_ROUNDS, LAST_ROUNDS = (2.5, 12.0), (1.6, 10.0), (20.0, 200.0, 1e9, 1e9, 1e9)
MOST_CARRIED = 3.0


@dataclass
class Parties:
    rows: np.ndarray  # everyone who goes, party by party
    sizes: np.ndarray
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
        code_weights: CodeWeights | None = None,
        total: int | None = None,
    ) -> Parties:
        """`expected` is in simulated people. With a `total`, exactly that many go if there are enough."""
        in_band = by_band(expected, BANDS)
        rate_per_place = share(share(expected, run.people.counts), in_band[..., BAND_OF_AGE])
        choice = _Choice(run, self._name, in_band + self._carried, total, area_weights, code_weights)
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
        code_weights: CodeWeights | None,
    ) -> None:
        self.room, self.budget, self.taken = room, run.people.size if total is None else total, 0
        self._run, self._name, self._weights = run, name, (area_weights, code_weights)
        self._round, self._mark = 0, run.people.next_choice()
        self._rows: list[np.ndarray] = []
        self._sizes: list[np.ndarray] = []
        self._with_children: list[np.ndarray] = []

    def draw(self, chance_per_place: np.ndarray) -> None:
        run, people, families = self._run, self._run.people, self._run.scenario.families
        self._round += 1
        chance = chance_per_place * np.where(self.room >= 0.5, np.ceil(self.room), 0)[..., BAND_OF_AGE]
        salt = run.salt(f"{self._name}/{self._round}")
        found = sample(people, salt, np.minimum(chance, 1e3), *self._weights)
        members, sizes, with_children = take_parties(
            found.take(by_priority(found["priority"].copy(), PRIORITY_BUCKETS)), self.room, self.budget - self.taken,
            families.together, families.couples_together, run.salt(f"{self._name}/party/{self._round}"), self._mark,
            people.kin, people.clock, people.area, people.county_of_area, BAND_OF_AGE,
        )  # fmt: skip
        self.taken += len(members)
        self._rows.append(members)
        self._sizes.append(sizes)
        self._with_children.append(with_children)

    def parties(self) -> Parties:
        rows, sizes = np.concatenate(self._rows), np.concatenate(self._sizes)
        return Parties(rows, sizes, rows[sizes.cumsum() - sizes], np.concatenate(self._with_children))
