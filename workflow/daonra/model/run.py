"""One scenario and seed in progress: what a life event is given."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from daonra.assumptions.demography import Demography
from daonra.config.scenario import Scenario
from daonra.core.categories import AGES, Marital
from daonra.core.errors import DaonraError
from daonra.engine.lookup import By
from daonra.engine.parties import Parties
from daonra.engine.people import People
from daonra.engine.tally import tally
from daonra.engine.verbs import Engine
from daonra.io.bundles import Tables
from daonra.model.places import Places


class Run(Engine):
    """The engine's verbs, with the scenario, its expected numbers (`demography`) and the published tables."""

    def __init__(
        self,
        people: People,
        scale: float,
        seed: int,
        scenario: Scenario,
        demography: Demography,
        bundles: Mapping[str, Tables],
    ) -> None:
        super().__init__(people, seed, demography.years[0])
        self.scale, self.scenario, self.demography, self.bundles = scale, scenario, demography, bundles
        self.places = Places(bundles, scenario, demography, self.last_year, scale)
        self.births_by_age = np.zeros(
            (len(people.counts), AGES), np.int64
        )  # county × mother's age last April

    def real_counts(self) -> np.ndarray:
        """Who is here now, as real persons by county, sex and age."""
        return self.people.counts / self.scale

    def choose_movers(
        self, name: str, expected: np.ndarray, weight: Sequence[By], total: int | None = None
    ) -> Parties:
        families = self.scenario.families
        return self.choose_families(
            name, expected, weight, families.couples_together if families.together else None, total
        )

    def remove(self, rows: ArrayLike, account: str) -> None:
        """A spouse is widowed by a death, and stays married to an emigrant. Children join their other parent."""
        spouses, children, parents = self.take_out(rows, account)
        if account == "deaths":
            self.people.marital_status[spouses] = Marital.WID
        if self.scenario.families.together:
            self.move_with_children(children, self.people.area[parents])

    def begin_year(self) -> None:
        self.year += 1
        self.open_accounts()
        self.births_by_age[:] = 0
        self.places.begin_year(self.year, self.start_population)

    def end_year(self) -> None:
        """Count everyone, and fail unless the count agrees with the accounts of every area."""
        self.last_year = tally(self.people)
        counted, expected = self.last_year.by("area"), self.population()
        for area in np.flatnonzero(counted != expected).tolist():
            raise DaonraError(
                f"the accounts of {self.places.describe(area)} do not balance in {self.year}: "
                f"its events leave {expected[area]} people, but {counted[area]} are there"
            )
        if not np.array_equal(self.last_year.by("county", "sex", "age"), self.people.counts):
            raise DaonraError(f"the counts by county, sex and age do not balance in {self.year}")
