"""Moves inside the State (SEMIPro, section 3.6).

The numbers who move, by county, sex and age, are the cohort model's. Unlike the paper's, a family moves with its
household, and those who have already changed home this year count among a county's movers. Movers look for a
dwelling, which the `housing` event finds them.
"""

import numpy as np

from daonra.core.categories import Arrangement
from daonra.engine.lookup import By
from daonra.model.run import Run


def moves(run: Run) -> None:
    already = run.count("county", "sex", "age", among=run.people.moved)
    expected = np.maximum(run.demography.moves.within(run.survivors) * run.scale - already, 0)
    # Leaving home and leaving a communal establishment within the county are events of their own.
    at_home = run.rates.with_parents(0 if run.scenario.families.together else 1)
    private = By(
        (np.array(Arrangement) != Arrangement.COMMUNAL) | (not run.scenario.families.together), "arrangement"
    )
    weight = [By([1, 0], "moved"), at_home, private, run.places.leaving()]
    run.look_for_home(run.choose_movers("move within", expected, weight))

    expected, county_to_county = run.demography.moves.between(run.year, run.survivors)
    movers = run.choose_movers("move between", expected * run.scale, run.leaving_the_county())
    run.look_for_home(movers, run.pick("new county", movers.heads, county_to_county, "county"))
