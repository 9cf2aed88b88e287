"""The expected number of people who move within and between counties."""

from typing import NamedTuple

import numpy as np

from daonra.assumptions.economy import Conditions
from daonra.config.scenario import Scenario
from daonra.core.ages import by_band, spread
from daonra.core.categories import ADULT_AGE
from daonra.core.raking import normalised, share
from daonra.harmonise.rates.moves import CENSUSES, MOVER_BANDS, PROFILES
from daonra.io.bundles import Tables, array

# The published bands, with 15-19 split where children stop moving with their parents.
BANDS = tuple(sorted((*MOVER_BANDS, ADULT_AGE)))
TEENS = MOVER_BANDS.index(15)


class CountyMoves(NamedTuple):
    leavers: np.ndarray  # county × sex × age
    arrivals: np.ndarray  # the same
    destinations: np.ndarray  # origin × destination: each county's shares in the flows


class ExpectedMoves:
    """Movers by county, sex and age: the census's numbers, changing with the people who could move."""

    def __init__(self, rates: Tables, scenario: Scenario, base: np.ndarray, conditions: Conditions) -> None:
        self._conditions = conditions
        censuses = array(rates["county_flows"], "movers")
        choice = scenario.moves.flows
        self._flows = censuses.mean(axis=0) if choice == "average" else censuses[CENSUSES.index(int(choice))]
        profiles = array(rates["mover_ages"], "share")
        within = array(rates["within_county"], "movers")[:, None, None] * profiles[PROFILES.index("within")]
        between = self._flows.sum(axis=1)[:, None, None] * profiles[PROFILES.index("between")]
        self._bands = BANDS if scenario.families.together else MOVER_BANDS
        self._base = by_band(base, self._bands)
        self._response = scenario.moves.response
        self._within, self._between = (
            self._split_teens(movers) if scenario.families.together else movers
            for movers in (within, between)
        )

    def within(self, people: np.ndarray) -> np.ndarray:
        return self._now(self._within, people)

    def between(self, year: int, people: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The leavers of each county, and origin × destination shares of them."""
        flows = self._flows * self._conditions.flow_factors(year)
        outflow = share(flows.sum(axis=1), self._flows.sum(axis=1))
        return self._now(self._between * outflow[:, None, None], people), normalised(flows, axis=1)

    def _now(self, movers: np.ndarray, people: np.ndarray) -> np.ndarray:
        present = by_band(people, self._bands)
        growth = share(present, self._base) ** self._response
        return spread(np.minimum(movers * growth, present), self._bands, people)

    def _split_teens(self, movers: np.ndarray) -> np.ndarray:
        """Those of 15 to 17 move at the rate of those of 10 to 14; the band's other movers are 18 and 19."""
        rate = share(movers[..., TEENS - 1], self._base[..., TEENS - 1])
        even = movers[..., TEENS] * normalised(self._base[..., TEENS : TEENS + 2], axis=-1)[..., 0]
        dependants = np.minimum(rate * self._base[..., TEENS], even)
        split = np.insert(movers, TEENS, dependants, axis=-1)
        split[..., TEENS + 1] -= dependants
        return split
