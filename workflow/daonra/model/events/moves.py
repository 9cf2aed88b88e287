"""Moves inside the State (SEMIPro, section 3.6).

The numbers who move, by county, sex and age, are the cohort model's. Unlike the paper's, a family moves with its
household, and the county that movers go to depends on their ages. They look for a dwelling, which the
`housing` event finds them.
"""

import numpy as np

from daonra.core.categories import Arrangement
from daonra.engine.lookup import By
from daonra.model.destinations import new_counties
from daonra.model.run import Run


def moves(run: Run) -> None:
    within_counties(run)
    between_counties(run)


def within_counties(run: Run) -> None:
    """Those who have already changed home this year count among the census's movers."""
    already = run.count("county", "sex", "age", among=run.people.moved)
    expected = np.maximum(run.demography.moves.within(run.survivors) * run.scale - already, 0)
    weight = [By([1, 0], "moved"), run.mobility.leaving()]  # a weight of 0 rules someone out
    if run.scenario.families.together:  # leaving home, or a communal establishment, is an event of its own
        weight += [
            run.rates.with_parents(0),
            By(np.array(Arrangement) != Arrangement.COMMUNAL, "arrangement"),
        ]
    run.look_for_home(run.choose_movers("move within", expected, weight))


def between_counties(run: Run) -> None:
    expected = run.demography.between_counties(run.year, run.survivors)
    movers = run.choose_movers("move between", expected.leavers * run.scale, run.leaving_the_county())
    if run.demography.county_ages.applies and len(movers.sizes):
        counties = new_counties(run, movers, expected)
    else:
        counties = run.pick("new county", movers.heads, expected.destinations, "county")
    run.look_for_home(movers, counties)
