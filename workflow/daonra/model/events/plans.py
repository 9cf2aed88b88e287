"""A planner's limits on the growth of single areas. County totals stay as they were. The paper has no such event.

The `housing` event builds the plans' dwellings and aims at their limits. Births may still take an area past one,
so this event moves the excess out.
"""

import numpy as np

from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES
from daonra.model.run import Run
from daonra.model.seekers import area_in_county


class Plans:
    def __init__(self, run: Run) -> None:
        places = run.places
        for name, plan in run.scenario.areas.items():
            if early := [year for year in plan.dwellings if year <= run.year]:
                raise DaonraError(f"areas: {name}: dwellings in {early[0]} come before the first year")
            if plan.max_growth_percent is not None:
                named = run.bundles["plans"]["named"]
                areas = places.located(named[(named["plan"] == name) & named["limited"]])["area"]
                limits = np.floor(places.base_population[areas] * (1 + plan.max_growth_percent / 100))
                places.limit[areas] = np.minimum(places.limit[areas], limits)
        for county in np.flatnonzero(places.by_county(np.isinf(places.limit)) == 0):
            raise DaonraError(
                f"areas: people move within a county, and {COUNTIES[county]} has no area without a limit"
            )

        planned = run.planned.fillna({"household_size": 0})
        newcomers = (
            (planned["dwellings"] * planned["household_size"])
            .groupby([planned["area"], planned["year"]])
            .sum()
        )
        # Its newcomers must come from the rest of its county.
        others = places.by_county(places.base_population)[places.county] - places.base_population
        for area, year in newcomers.index[newcomers > others[newcomers.index.get_level_values("area")] / 2]:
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
    areas = area_in_county(run, "limit", members.only(going), counties, pull[None])
    run.settle(homes[going], areas)
