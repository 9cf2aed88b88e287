"""A planner's limits on the growth of single areas. County totals stay as they were. The paper has no such event.

The `housing` event builds the plans' dwellings and aims at their limits. Births may still take an area past one.
"""

import numpy as np

from daonra.core.errors import DaonraError
from daonra.model.planned import area_plans
from daonra.model.run import Run


class Plans:
    def __init__(self, run: Run) -> None:
        places, plans = run.places, area_plans(run)
        for area, plan in plans.items():
            if plan.max_growth_percent is not None:
                places.limit[area] = np.floor(
                    places.base_population[area] * (1 + plan.max_growth_percent / 100)
                )
            if early := [year for year in plan.dwellings if year <= run.year]:
                raise DaonraError(
                    f"areas: {places.describe(area)}: dwellings in {early[0]} come before the first year"
                )
        for area, plan in plans.items():
            others = (places.county == places.county[area]) & (np.arange(len(places.county)) != area)
            if not np.isinf(places.limit[others]).any():
                raise DaonraError(
                    f"areas: {places.describe(area)}: people move within a county, and this one has no other "
                    "area without a limit"
                )
            county = (
                places.by_county(places.base_population)[places.county[area]] - places.base_population[area]
            )
            for year, dwellings in plan.dwellings.items():
                if dwellings * plan.household_size * run.scale > county / 2:
                    raise DaonraError(
                        f"areas: {places.describe(area)}: the dwellings of {year} would take over half of its county"
                    )

    def __call__(self, run: Run) -> None:
        excess = run.population() - run.places.limit
        for area in np.flatnonzero(excess > 0).tolist():
            _move_out(run, area, int(excess[area]))


def _move_out(run: Run, area: int, excess: int) -> None:
    """Households go to the areas of the county that have no limit: first those that have only just come."""
    places = run.places
    homes = np.unique(run.people.household[run.find(area=area)])
    members = run.households.members(homes)
    order = np.argsort(run.draws("limit", members.heads) - run.people.moved[members.heads])
    going = np.zeros(len(homes), bool)
    going[order[: np.searchsorted(members.sizes[order].cumsum(), excess) + 1]] = True
    counties = np.full(going.sum(), places.county[area])
    pull = (run.population() + 1) * np.isinf(places.limit)
    run.settle(
        homes[going], places.in_county(run, "limit", members.only(going), counties, pull[None], 0 * counties)
    )
