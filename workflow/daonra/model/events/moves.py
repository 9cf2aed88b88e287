"""Moves inside the State (SEMIPro, section 3.6).

The numbers who move, by county, sex and age, are the cohort model's. Unlike the paper's, a family moves with its
household, and more young adults change county than the census shows. Movers look for a dwelling, which the
`housing` event finds them.
"""

import numpy as np

from daonra.core.categories import UNATTACHED, Arrangement
from daonra.engine.lookup import By
from daonra.model.mending import one_by_one
from daonra.model.run import Run


def moves(run: Run) -> None:
    within_counties(run)
    between_counties(run)
    young_adults(run)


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
    expected, county_to_county = run.demography.moves.between(run.year, run.survivors)
    movers = run.choose_movers("move between", expected * run.scale, run.leaving_the_county())
    run.look_for_home(movers, run.pick("new county", movers.heads, county_to_county, "county"))


def young_adults(run: Run) -> None:
    """Single people leave for the counties where those of their age gather: first the cities, later the others."""
    expected, destinations = run.demography.moves.young_adults(run.survivors)
    quota, single = (
        By(expected * run.scale, "county", "sex", "age"),
        run.who(arrangement=UNATTACHED, moved=False),
    )
    movers = run.choose_quota("young adult", quota, single, [run.mobility.leaving()])
    run.look_for_home(
        one_by_one(movers), run.pick("young adult's county", movers, destinations, "sex", "age")
    )
