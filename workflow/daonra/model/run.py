"""One scenario and seed in progress: what a life event is given, and the changes that it can make."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from daonra.assumptions.demography import Demography
from daonra.config.scenario import Scenario
from daonra.core.categories import AGES, NOBODY, Marital
from daonra.core.errors import DaonraError
from daonra.engine.families import dependants, take_into_care
from daonra.engine.people import People
from daonra.engine.sampling import sample
from daonra.engine.streams import generator, stream, uniforms
from daonra.engine.tally import tally
from daonra.io.bundles import Tables
from daonra.model.places import Places

# What is counted in each area each year, and what each count adds to its population.
ACCOUNTS = {
    "births": 1,
    "deaths": -1,
    "internal_in": 1,
    "internal_out": -1,
    "immigrants": 1,
    "emigrants": -1,
    "marriages": 0,
    "separations": 0,
}


class Run:
    def __init__(
        self,
        people: People,
        scale: float,
        seed: int,
        scenario: Scenario,
        demography: Demography,
        bundles: Mapping[str, Tables],
    ) -> None:
        self.people, self.scale, self.seed = people, scale, seed
        self.scenario, self.demography, self.bundles = scenario, demography, bundles
        self.year = demography.years[0]
        self.tally = tally(people)  # at the end of last year
        self.places = Places(bundles, scenario, demography, self.tally, scale)
        self._open_accounts()

    def salt(self, name: str) -> np.uint64:
        return stream(self.seed, name, self.year)

    def draws(self, name: str, rows: np.ndarray | slice) -> np.ndarray:
        """A number between 0 and 1 for each person, from the stream of this name."""
        return uniforms(self.salt(name), self.people.key[rows])

    def offset(self, name: str) -> float:
        """One number between 0 and 1 that belongs to nobody."""
        return generator(self.salt(name)).random()

    def choose(self, name: str, chance: float | np.ndarray) -> np.ndarray:
        """The rows of people picked at random. The chance is one number, or by age, sex × age or county × sex × age."""
        return sample(self.people, self.salt(name), np.asarray(chance))["row"].astype(np.int64)

    def real_counts(self) -> np.ndarray:
        """Who is here now, as real persons by county, sex and age."""
        return self.people.counts / self.scale

    def record(self, account: str, rows: np.ndarray | slice) -> None:
        self.accounts[account] += np.bincount(self.people.area[rows], minlength=len(self.start_population))

    def add(self, columns: Mapping[str, np.ndarray], account: Literal["births", "immigrants"]) -> np.ndarray:
        new = self.people.add(account, columns)
        self.record(account, new)
        return np.arange(new.start, new.stop)

    def remove(self, rows: np.ndarray, account: Literal["deaths", "emigrants"]) -> None:
        """A spouse who stays is widowed by a death, and stays married to an emigrant."""
        people = self.people
        records = people.remove(rows.astype(np.int64, copy=False), self.accounts[account])
        spouses = records["spouse"][records["spouse"] != NOBODY]
        people.spouse[spouses] = NOBODY
        if account == "deaths":
            people.marital_status[spouses] = Marital.WID
        left_behind = dependants(people, rows[records["first_child"] != NOBODY])[0]
        carers = take_into_care(people, left_behind)
        if self.scenario.families.together:
            self.move_with_children(left_behind[carers != NOBODY], people.area[carers[carers != NOBODY]])

    def move(self, rows: np.ndarray, areas: np.ndarray) -> None:
        self.people.move(rows, areas, self.accounts["internal_out"], self.accounts["internal_in"])

    def move_with_children(self, rows: np.ndarray, areas: np.ndarray) -> None:
        while len(rows):
            self.move(rows, areas)
            rows, carers = dependants(self.people, rows)
            areas = areas[carers]

    def population(self) -> np.ndarray:
        """Each area's people now, by its accounts."""
        return self.start_population + sum(
            sign * self.accounts[name] for name, sign in ACCOUNTS.items() if sign
        )

    def begin_year(self) -> None:
        self.year += 1
        self._open_accounts()
        self.places.begin_year(self.year, self.start_population)

    def end_year(self) -> None:
        """Count everyone, and fail unless the count agrees with the accounts of every area."""
        self.tally = tally(self.people)
        counted, expected = self.tally.by_area(), self.population()
        for area in np.flatnonzero(counted != expected).tolist():
            raise DaonraError(
                f"the accounts of {self.places.describe(area)} do not balance in {self.year}: "
                f"its events leave {expected[area]} people, but {counted[area]} are there"
            )
        if not np.array_equal(self.tally.by_county(), self.people.counts):
            raise DaonraError(f"the counts by county, sex and age do not balance in {self.year}")

    def _open_accounts(self) -> None:
        self.start_population = self.tally.by_area()
        self.accounts = {name: np.zeros_like(self.start_population) for name in ACCOUNTS}
        self.births_by_age = np.zeros((len(self.people.counts), AGES), np.int64)  # mothers' ages last April
        self.first_newcomer = self.people.size  # the row of the year's first immigrant or newborn
