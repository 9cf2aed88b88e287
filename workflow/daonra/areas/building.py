"""Where each year's dwellings are built: as counted, then on the planner's sites, then by a fitted propensity."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

from daonra.areas.inputs import Inputs
from daonra.areas.momentum import fading, momentum
from daonra.areas.propensity import features
from daonra.areas.supply import Supply
from daonra.core.errors import WARNING_PREFIX
from daonra.core.geography import AUTHORITIES, STATE
from daonra.core.raking import normalised, share
from daonra.io.bundles import named

log = logging.getLogger(__name__)


class Building:
    def __init__(self, given: Inputs) -> None:
        self._given, self.supply = given, Supply(given.scenario.dwellings, given.bundles, given.years)
        self.surroundings = given.bundles["dwellings"]["areas"]
        self.effects = pd.Series(named(given.bundles["dwellings"]["propensity"]))
        if excess := list(self._beyond_supply(given)):
            more = f" So they do {len(excess) - 1} more times." * (len(excess) > 1)
            log.warning(
                "%sdwellings.supply: %s, and are built all the same.%s", WARNING_PREFIX, excess[0], more
            )

    def _beyond_supply(self, given: Inputs) -> Iterator[str]:
        for year, rows in given.planned[given.planned["dwellings"] > 0].groupby("year"):
            if (year := int(str(year))) not in given.years or self.supply.observed(year):
                continue
            authority, stated = self.supply.of_authorities(year)
            planned = np.bincount(authority[rows["area"]], rows["dwellings"] / given.scale, len(stated))
            totals = [
                *zip(AUTHORITIES, planned, stated, strict=True),
                (STATE, planned.sum(), self.supply.of_state(year)),
            ]
            for name, homes, supply in totals:
                if supply is not None and homes > supply + 0.5:
                    yield f"in {year} the {homes:,.0f} planned homes of {name} exceed its supply of {supply:,.0f}"

    def __call__(self, year: int, need: np.ndarray, planned: np.ndarray, at_limit: np.ndarray) -> np.ndarray:
        """Each area's new dwellings. `need` is by county. An area `at_limit` gets only what is `planned`."""
        given, years_on = self._given, year - self._given.years[0]
        places, stock, settings = given.places, given.stock, given.scenario.destinations
        growth = share(stock.dwellings + 1, stock.base + 1)
        size = (stock.base - stock.holiday_homes).clip(min=0) * growth**settings.response
        size = (size + 1e-6) * np.where(at_limit, 1e-9, 1)
        # Empty homes, like past growth, say less as the census recedes.
        table = features(self.surroundings, stock.vacancy * fading(settings, years_on), growth)
        lead = table[self.effects.index].to_numpy() @ self.effects.to_numpy()
        lead += momentum(given.bundles, settings, years_on)

        def up_to(placed: np.ndarray, groups: np.ndarray, totals: np.ndarray) -> np.ndarray:
            """What is already placed, and what more each group needs to reach its total."""
            more = totals - np.bincount(groups, placed, len(totals))
            return placed + built_by_area(np.nan_to_num(more).clip(min=0), groups, size, lead)

        if observed := self.supply.observed(year):
            groups, totals = observed
            # Only a replay that is given the later census's stock has totals below zero.
            removed = (totals.clip(max=0) * given.scale)[groups] * share(
                size, np.bincount(groups, size)[groups]
            )
            return up_to(planned, groups, totals * given.scale) + removed
        known = planned
        if so_far := self.supply.so_far(year):
            known = up_to(planned, so_far[0], so_far[1] * given.scale)
        if (state := self.supply.of_state(year)) is not None:
            need = (
                state * given.scale * normalised(need.clip(min=0) + 1e-4 * places.by_county(stock.dwellings))
            )
        elif given.scenario.dwellings.led:
            need = need.clip(min=0) + places.by_county(planned)  # sites draw people, and displace no building
        built = up_to(known, places.county, need)
        authority, stated = self.supply.of_authorities(year)
        return np.where(np.isnan(stated)[authority], built, up_to(known, authority, stated * given.scale))


def built_by_area(totals: np.ndarray, groups: np.ndarray, size: np.ndarray, lead: np.ndarray) -> np.ndarray:
    """Each group's total among its areas. Each builds at its group's rate plus its own `lead`, or not at all."""
    builds = np.ones(len(groups), bool)
    while True:
        sizes, leads = (np.bincount(groups, values * builds, len(totals)) for values in (size, size * lead))
        built = size * (share(totals - leads, sizes)[groups] + lead) * builds
        if (built >= 0).all():
            return built
        builds &= built >= 0
