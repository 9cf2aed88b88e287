"""The expected immigrants and emigrants of each county, sex and age."""

import numpy as np

from daonra.assumptions.economy import Conditions
from daonra.config.scenario import Scenario
from daonra.core.ages import spread
from daonra.core.errors import DaonraError
from daonra.core.geography import REGION_OF_COUNTY, by_region
from daonra.core.raking import normalised, share
from daonra.harmonise.rates.migration import MIGRANT_BANDS, SCHEDULES
from daonra.io.bundles import Tables, array

# A county's extra immigration raises its emigration by less than an ED's does. Chosen on the 2011-2016 back-test.
COUNTY_TURNOVER = 0.5


class ExpectedMigration:
    def __init__(self, rates: Tables, scenario: Scenario, conditions: Conditions) -> None:
        self._conditions = conditions
        schedule = SCHEDULES.index(scenario.migration.age_schedule)
        self.immigrant_ages, self.emigrant_ages = array(rates["migrant_ages"], "share")[schedule]
        self.county_shares = array(rates["county_migrants"], "immigrant_share")
        # Within a region, the counties that take in more people from abroad also lose more.
        slope = COUNTY_TURNOVER * scenario.destinations.turnover
        self._propensity = 1 + slope * (array(rates["county_migrants"], "intensity") - 1)
        self._emigrant_shares = array(rates["regional_emigrants"], "share")
        lines = rates["regional_net"]
        self._periods = lines["year_from"].unique() if scenario.migration.regions == "cso" else np.array([])
        self._slope, self._intercept = array(lines, "slope"), array(lines, "intercept")

    def flows(self, immigrants: float, emigrants: float, observed: np.ndarray | None) -> np.ndarray:
        """Flow × sex × age: the scenario's ages, or its pattern within the broad ages that were observed."""
        ages = np.stack([self.immigrant_ages, self.emigrant_ages])
        if observed is not None:
            ages = normalised(spread(observed, MIGRANT_BANDS, ages + 1e-12), axis=(1, 2))
        return ages * np.array([immigrants, emigrants])[:, None, None]

    def immigrants(self, year: int, flows: np.ndarray) -> np.ndarray:
        """`flows` are the State's immigrants and emigrants, each by sex and age."""
        return self._conditions.immigrant_shares(year, self.county_shares)[:, None, None] * flows[0]

    def emigrants(self, year: int, flows: np.ndarray, people: np.ndarray) -> np.ndarray:
        immigrants, total = flows.sum(axis=(1, 2))
        if total > people.sum():
            raise DaonraError(
                f"migration.emigrants: {total:,.0f} in {year}, but only {people.sum():,.0f} people remain"
            )
        weights = people * self._propensity[:, None, None]
        within_region = share(weights, by_region(weights)[REGION_OF_COUNTY])
        regional = self._regional_emigrants(year, total, immigrants)
        leaving = np.minimum(
            regional[REGION_OF_COUNTY, None, None] * normalised(flows[1]) * within_region, people
        )
        # Where a group has too few people, others leave in their place: first those of migrating ages.
        for pattern in (leaving.copy(), people):
            room = np.minimum(pattern, people - leaving)
            leaving += room * np.clip(share(np.array(total - leaving.sum()), room.sum()), 0, 1)
        return leaving

    def _regional_emigrants(self, year: int, total: float, immigrants: float) -> np.ndarray:
        period = np.searchsorted(self._periods, year, side="right") - 1
        if period < 0:
            return total * self._emigrant_shares
        net = self._intercept[period] + self._slope[period] * (immigrants - total)
        return total * normalised(np.maximum(immigrants * by_region(self.county_shares) - net, 0))


def with_net(flows: np.ndarray, net: np.ndarray) -> np.ndarray:
    """Flows that give this net migration at each sex and age, and keep the State's emigrants if they can.

    At each age, immigrants are multiplied by the factor by which emigrants are divided.
    """
    product, emigrants = flows[0] * flows[1], flows[1].sum()
    product[:, 0] = 0  # nobody leaves before being born, so infants can only be added
    net = np.where(np.arange(net.shape[1]) == 0, np.maximum(net, 0), net)
    for _ in range(40):
        leaving = (np.sqrt(net**2 + 4 * product) - net) / 2
        product *= share(emigrants, leaving.sum()) ** 2
    return np.stack([leaving + net, leaving])
