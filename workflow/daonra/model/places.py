"""The areas of each county, and what the census says of how fast their people come and go."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from daonra.assumptions.demography import Demography
from daonra.config.scenario import Destinations
from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.geography import COUNTIES, county_codes
from daonra.core.raking import share
from daonra.engine.households import Parties
from daonra.engine.lookup import By
from daonra.engine.tally import Tally
from daonra.engine.verbs import Engine
from daonra.io.bundles import Tables
from daonra.model.shrinkage import shrunk_rates


class Arrival(IntEnum):
    WITHIN_COUNTY = 0
    OTHER_COUNTY = 1
    ABROAD = 2


CENSUS_COLUMNS = ("moved_within_county", "moved_from_other_county", "moved_from_abroad")
DEPARTURE_LIMITS = (0.2, 4.0)  # so that nobody is trapped or driven out


class Places:
    def __init__(
        self, bundles: Mapping[str, Tables], settings: Destinations, demography: Demography, base: Tally
    ) -> None:
        self.areas = areas = bundles["areas"]["areas"]
        self.county = county_codes(areas["county"])
        self._in_county = csr_array(np.eye(len(COUNTIES))[:, self.county])
        self._settings, self._base_year = settings, demography.years[0]
        self.base_population = base.by("area")
        self.limit = np.full(len(areas), np.inf)  # on an area's people
        self.arrival_rates = np.stack([self._arrival_rates(column) for column in CENSUS_COLUMNS])
        self.turnover = self._turnover(demography, base)
        # The `housing` event sets these two.
        self.crowding, self.unhoused = np.ones((len(areas), len(FIVE_YEAR_BANDS))), np.zeros(len(COUNTIES))
        self._momentum = np.zeros(len(areas))
        if "history" in bundles:
            past, size = bundles["history"]["trends"][["past_growth", "relative_size"]].to_numpy().T
            self._momentum = settings.momentum * past + settings.size_effect * size

        order = np.argsort(self.county, kind="stable")
        sizes = np.bincount(self.county, minlength=len(COUNTIES))
        self._slot = np.empty(len(areas), np.int64)
        self._slot[order] = np.arange(len(areas)) - np.repeat(sizes.cumsum() - sizes, sizes)
        self._area_in_slot = np.zeros((len(COUNTIES), sizes.max()), np.uint16)
        self._area_in_slot[self.county, self._slot] = np.arange(len(areas))

    def by_county(self, values: np.ndarray) -> np.ndarray:
        """Added up over the first axis, which is of areas."""
        return self._in_county @ values

    def share_of_county(self, values: np.ndarray) -> np.ndarray:
        return values * share(np.array(1), self.by_county(values))[self.county]

    def leaving(self) -> By:
        """Who, of one county, sex and age, is the likelier to move."""
        return By((self.turnover[:, None] * self.crowding).clip(*DEPARTURE_LIMITS), "area", FIVE_YEAR_BANDS)

    def leaving_home(self) -> By:
        """An assumption: grown children put off leaving by the share of last year's seekers who found no dwelling."""
        return By(self.crowding * (1 - self.unhoused[self.county, None]), "area", FIVE_YEAR_BANDS)

    def giving_birth(self) -> By:
        """Of women who are otherwise alike, those of areas that expect more small children are the likelier."""
        return By(self.crowding[:, 0] ** -0.5, "area")

    def momentum(self, year: int) -> np.ndarray:
        """The yearly growth, against its county's, that each area carries on from the past."""
        return self._momentum * self.fading(year)

    def fading(self, year: int) -> float:
        return 0.5 ** ((year - self._base_year) / self._settings.momentum_half_life)

    def in_county(
        self,
        run: Engine,
        name: str,
        parties: Parties,
        counties: np.ndarray,
        pull: np.ndarray,
        kinds: np.ndarray,
    ) -> np.ndarray:
        """An area of its county for each party, in proportion to `pull`, which is by kind of party and area."""
        weights = np.zeros((len(pull), *self._area_in_slot.shape))
        weights[:, self.county, self._slot] = pull
        groups = kinds.astype(np.int64) * len(COUNTIES) + counties
        return self._area_in_slot[
            counties, run.share_out(name, parties, weights.reshape(-1, weights.shape[2]), groups)
        ]

    def located(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows that have an `area_id`, with the number of that `area`."""
        return rows.assign(area=pd.Index(self.areas["area_id"]).get_indexer(rows["area_id"]))

    def describe(self, area: int) -> str:
        return "{name}, {county} ({area_id})".format(**self.areas.iloc[area])

    def _arrival_rates(self, column: str) -> np.ndarray:
        events, people = self.areas[column].to_numpy(), self.areas["residents_aged_1_plus"].to_numpy()
        if np.isnan(events).any() or np.isnan(people).any():
            return np.ones(len(events))
        if not self._settings.shrinkage:
            return share(events, people)
        return shrunk_rates(
            events, people, [pd.factorize(self.areas[level])[0] for level in ("region", "authority")]
        )

    def _turnover(self, demography: Demography, base: Tally) -> np.ndarray:
        """Where more arrive than an area's ages would explain, more leave too: it turns over, and does not grow."""
        people = base.by("county", "sex", "age")
        moving = share(
            *(
                by_band(each.sum(axis=1), FIVE_YEAR_BANDS)
                for each in (demography.moves.within(people), people)
            )
        )
        by_age = (base.by("area", FIVE_YEAR_BANDS) * moving[self.county]).sum(axis=1)
        arrivals = self.arrival_rates.sum(axis=0) * self.base_population
        excess = share(self.share_of_county(arrivals), self.share_of_county(by_age))
        return excess.clip(*DEPARTURE_LIMITS) ** self._settings.turnover
