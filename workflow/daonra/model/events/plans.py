"""A planner's new dwellings and limits on growth in single areas. County totals stay as they were.

The paper has no such event.
"""

import numpy as np

from daonra.core.area_names import find_area
from daonra.core.errors import DaonraError
from daonra.core.raking import normalised, share
from daonra.engine.lookup import By
from daonra.model.places import Arrival
from daonra.model.run import Run


class Plans:
    def __init__(self, run: Run) -> None:
        places = run.places
        self._plans = {find_area(places.areas, name): plan for name, plan in run.scenario.areas.items()}
        if len(self._plans) < len(run.scenario.areas):
            raise DaonraError("areas: two of the names stand for the same area")
        for area, plan in self._plans.items():
            if plan.max_growth_percent is not None:
                places.limit[area] = np.floor(
                    places.base_population[area] * (1 + plan.max_growth_percent / 100)
                )
            if early := [year for year in plan.dwellings if year <= run.year]:
                raise DaonraError(
                    f"areas: {places.describe(area)}: dwellings in {early[0]} come before the first year"
                )
        for area in self._plans:
            others = (places.county == places.county[area]) & (np.arange(len(places.county)) != area)
            if not np.isinf(places.limit[others]).any():
                raise DaonraError(
                    f"areas: {places.describe(area)}: people move within a county, and this one has no other "
                    "area without a limit"
                )

    def __call__(self, run: Run) -> None:
        for area, plan in self._plans.items():
            if newcomers := round(plan.dwellings.get(run.year, 0) * plan.household_size * run.scale):
                _fill_dwellings(run, area, newcomers)
        for area in self._plans:
            if (excess := run.population()[area] - run.places.limit[area]) > 0:
                _move_out(run, area, int(excess))


def _fill_dwellings(run: Run, area: int, newcomers: int) -> None:
    places = run.places
    county = places.county == places.county[area]
    if newcomers > (run.population()[county].sum() - run.population()[area]) / 2:
        raise DaonraError(
            f"areas: {places.describe(area)}: the dwellings of {run.year} would take over half of its county"
        )
    expected = np.zeros(run.people.counts.shape)
    expected[places.county[area]] = run.demography.moves.within(run.real_counts())[places.county[area]]
    elsewhere = By(places.departure_weights * (np.arange(len(county)) != area), "area")
    movers = run.choose_movers(
        f"dwellings/{area}/{run.year}", normalised(expected) * newcomers, [elsewhere], total=newcomers
    )
    run.move(movers.rows, area)
    places.capacity[area] += newcomers


def _move_out(run: Run, area: int, excess: int) -> None:
    """The area's likeliest movers go to those of its county that have no limit."""
    people, places = run.people, run.places
    # A family may not fit the exact number that is left, so each further attempt asks for a little more.
    for attempt in range(10):
        residents, total = run.count("county", "sex", "age", among=run.who(area=area)), excess + attempt
        rates = share(run.demography.moves.within(run.real_counts()), run.real_counts()) + 0.001
        here = (
            (np.arange(len(places.county)) == area)
            * people.counts[places.county[area]].sum()
            / residents.sum()
        )
        name = f"limit/{area}/{run.year}/{attempt}"
        movers = run.choose_movers(name, normalised(residents * rates) * total, [By(here, "area")], total)
        counties, limited = people.county(movers.heads), np.isfinite(places.limit)
        run.move(
            movers.rows, places.destinations(run, name, movers, Arrival.WITHIN_COUNTY, counties, limited)
        )
        if (excess := excess - len(movers.rows)) <= 0:
            return
    raise DaonraError(f"areas: {run.places.describe(area)} cannot be held to its limit in {run.year}")
