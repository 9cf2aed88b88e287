"""Which areas of a county gain its arrivals and lose its leavers."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from daonra.assumptions.demography import Demography
from daonra.config.scenario import Scenario
from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import AGES
from daonra.core.geography import COUNTIES
from daonra.core.raking import normalised, share
from daonra.engine.parties import Parties
from daonra.engine.tally import Tally
from daonra.engine.verbs import Engine
from daonra.io.bundles import Tables
from daonra.model.shrinkage import shrunk_rates


class Arrival(IntEnum):
    WITHIN_COUNTY = 0
    OTHER_COUNTY = 1
    ABROAD = 2


class Stage(IntEnum):
    """The kind of party that is moving."""

    YOUNG = 0  # under 30, without children
    FAMILY = 1  # with children, or from 30 to 59
    OLD = 2


CENSUS_COLUMNS = ("moved_within_county", "moved_from_other_county", "moved_from_abroad")
_BANDS = np.array(FIVE_YEAR_BANDS)
STAGE_OF_BAND = np.select(
    [(_BANDS >= 20) & (_BANDS < 30), _BANDS >= 60], [Stage.YOUNG, Stage.OLD], Stage.FAMILY
)
STAGE_OF_AGE = np.digitize(np.arange(AGES), [30, 60])
# Limits on how far an area's departures and arrivals are scaled, so that nobody is trapped or driven out.
DEPARTURE_LIMITS, LEAST_PULL = (0.2, 4.0), 0.2
YOUNG_LIMITS = (0.1, 0.85)  # on the share of the young among an area's arrivals


class Places:
    def __init__(
        self,
        bundles: Mapping[str, Tables],
        scenario: Scenario,
        demography: Demography,
        base: Tally,
        scale: float,
    ) -> None:
        self.areas = areas = bundles["areas"]["areas"]
        self.county = county_codes(areas)
        self.base_population = base.by("area")
        self.capacity = self.base_population.astype(float)  # the population that an area's dwellings suit
        self.limit = np.full(len(areas), np.inf)  # an area at its limit takes no arrivals
        self._settings, self._base_year = scenario.destinations, demography.years[0]
        self._rates = np.stack([self._arrival_rates(column) for column in CENSUS_COLUMNS])

        arriving, leaving = _county_flows(demography, base.by("county", "sex", "age") / scale)
        by_age = base.by("area", FIVE_YEAR_BANDS)
        arrivals = (
            self._share_of_county(self._rates * self.capacity) * arriving[:, self.county] * scale
        ).sum(axis=0)
        departures = by_age * leaving[self.county]
        self.departure_weights = self._turnover(arrivals, departures.sum(axis=1))
        self._mix = self._life_stage_mix(by_age, departures, arrivals)
        growth = np.zeros(len(areas))
        if "history" in bundles:
            past, size = bundles["history"]["trends"][["past_growth", "relative_size"]].to_numpy().T
            growth = self._settings.momentum * past + self._settings.size_effect * size
        self._momentum = share(growth * self.capacity, arrivals)

        order = np.argsort(self.county, kind="stable")
        sizes = np.bincount(self.county, minlength=len(COUNTIES))
        self._slot = np.empty(len(areas), np.int64)
        self._slot[order] = np.arange(len(areas)) - np.repeat(sizes.cumsum() - sizes, sizes)
        self._area_in_slot = np.zeros((len(COUNTIES), sizes.max()), np.uint16)
        self._area_in_slot[self.county, self._slot] = np.arange(len(areas))
        self.begin_year(self._base_year, self.base_population)

    def begin_year(self, year: int, population: np.ndarray) -> None:
        fading = 0.5 ** ((year - self._base_year) / self._settings.momentum_half_life)
        response = ((population + 1) / (self.capacity + 1)) ** self._settings.response
        self._pull = self.capacity * response * np.maximum(1 + self._momentum * fading, LEAST_PULL)
        self._pull[population >= self.limit] = 0

    def destinations(
        self,
        run: Engine,
        name: str,
        parties: Parties,
        arrival: Arrival,
        counties: np.ndarray,
        closed: ArrayLike = False,
    ) -> np.ndarray:
        """An area for each member of these parties, in the county given for the party and not among the closed."""
        stages = np.where(parties.with_children, Stage.FAMILY, STAGE_OF_AGE[run.people.age[parties.heads]])
        weights = np.zeros((len(Stage), *self._area_in_slot.shape))
        # The tiny weight lets a county where nobody arrived in the census take people all the same.
        pull = self._rates[arrival] * self._pull * self._mix + 1e-9
        weights[:, self.county, self._slot] = np.where(closed, 0, pull)
        slots = run.share_out(
            name, parties, weights.reshape(-1, weights.shape[2]), stages * len(COUNTIES) + counties
        )
        return self._area_in_slot[counties, slots].repeat(parties.sizes)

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

    def _county_total(self, values: np.ndarray) -> np.ndarray:
        totals = [np.bincount(self.county, row, len(COUNTIES))[self.county] for row in np.atleast_2d(values)]
        return np.reshape(totals, values.shape)

    def _share_of_county(self, values: np.ndarray) -> np.ndarray:
        return share(values, self._county_total(values))

    def _turnover(self, arrivals: np.ndarray, departures: np.ndarray) -> np.ndarray:
        """Places where many arrive are mostly places that many leave: they turn over more than they grow."""
        net = arrivals - departures
        surplus = net - self._county_total(net) * self._share_of_county(self.capacity)
        return np.clip(1 + self._settings.turnover * share(surplus, departures), *DEPARTURE_LIMITS)

    def _life_stage_mix(self, by_age: np.ndarray, departures: np.ndarray, arrivals: np.ndarray) -> np.ndarray:
        """Stage × area: how far an area's arrivals lean to each stage, against its county's.

        An area takes the young people that it needs to keep its share of them: those who leave or turn 30, less
        its own teenagers who turn 20. Its other arrivals are like the families and old people who leave it.
        """
        if not self._settings.by_life_stage:
            return np.ones((len(Stage), len(departures)))
        movers = np.stack([departures[:, stage == STAGE_OF_BAND].sum(axis=1) for stage in Stage])
        county = normalised(self._county_total(movers), axis=0)
        teens, late_twenties = (by_age[:, FIVE_YEAR_BANDS.index(age)] for age in (15, 25))
        lacking = late_twenties - teens * share(self._county_total(late_twenties), self._county_total(teens))
        needed = self._share_of_county(movers[Stage.YOUNG] * self.departure_weights + lacking / 5)
        young = county[Stage.YOUNG] * share(needed, self._share_of_county(arrivals))
        young = np.clip(young, *YOUNG_LIMITS)
        mix = movers + county  # one mover of the county's mix steadies a small area's
        mix[Stage.YOUNG] = 0
        mix = normalised(mix, axis=0) * (1 - young)
        mix[Stage.YOUNG] = young
        return share(mix, county)


def county_codes(areas: pd.DataFrame) -> np.ndarray:
    return pd.Index(COUNTIES).get_indexer(areas["county"])


def _county_flows(demography: Demography, people: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In the first year: arrivals by kind and county, and the rate of leaving home by county and age band."""
    year = demography.years[1]
    within = demography.moves.within(people)
    between, destinations = demography.moves.between(year, people)
    abroad = demography.immigrants(year)
    arriving = [within.sum(axis=(1, 2)), between.sum(axis=(1, 2)) @ destinations, abroad.sum(axis=(1, 2))]
    leaving = (within + between + demography.emigrants(year, people)).sum(axis=1)
    return np.stack(arriving), share(
        by_band(leaving, FIVE_YEAR_BANDS), by_band(people.sum(axis=1), FIVE_YEAR_BANDS)
    )
