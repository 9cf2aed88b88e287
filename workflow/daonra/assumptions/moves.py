"""The expected number of people who move within and between counties."""

import numpy as np

from daonra.assumptions.economy import Conditions
from daonra.config.scenario import Scenario
from daonra.core.ages import band_of_age, by_band, spread
from daonra.core.categories import ADULT_AGE
from daonra.core.raking import normalised, rake, share
from daonra.harmonise.rates.moves import CENSUSES, MOVER_BANDS, PROFILES
from daonra.io.bundles import Tables, array

# The published bands, with 15-19 split where children stop moving with their parents.
BANDS = tuple(sorted((*MOVER_BANDS, ADULT_AGE)))
TEENS = MOVER_BANDS.index(15)
# Between the first band and the last, people leave some counties to study and work, and come back to settle.
STAGES = (0, ADULT_AGE, 20, 22, 25, 30, 35, 40, 45)


class ExpectedMoves:
    """Movers by county, sex and age: the census's numbers, changing with the people who could move."""

    def __init__(self, rates: Tables, scenario: Scenario, base: np.ndarray, conditions: Conditions) -> None:
        self._conditions = conditions
        censuses = array(rates["county_flows"], "movers")
        choice = scenario.moves.flows
        self._flows = censuses.mean(axis=0) if choice == "average" else censuses[CENSUSES.index(int(choice))]
        profiles = array(rates["mover_ages"], "share")
        within = array(rates["within_county"], "movers")[:, None, None] * profiles[PROFILES.index("within")]
        between = (
            self._flows.sum(axis=1)[:, None, None] * profiles[PROFILES.index(scenario.moves.age_profiles)]
        )
        self._bands = BANDS if scenario.families.together else MOVER_BANDS
        self._base = by_band(base, self._bands)
        self._pull, self._stages = scenario.moves.young_adults, by_band(base, STAGES)[..., 1:-1] + 1e-9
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

    def young_adults(self, people: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """More leavers of each county, and sex × age × destination shares of them.

        Each county loses as many as it gains. They take its ages part of the way back to their pattern in the census,
        against the State's: the flows between counties alone would leave every county with the same ages.
        """
        now = by_band(people, STAGES)[..., 1:-1]
        usual = rake(self._stages, [((0, 1), now.sum(axis=2)), ((1, 2), now.sum(axis=0))], "young adults", 10)
        gain = np.pad(self._pull * (usual - now), [(0, 0), (0, 0), (1, 1)])
        destinations = normalised(gain.clip(min=0), axis=0)[..., band_of_age(STAGES)]
        return spread((-gain).clip(min=0), STAGES, people), np.moveaxis(destinations, 0, -1)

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
