"""Moves inside the State (SEMIPro, section 3.6).

The numbers who move, by county, sex and age, are the cohort model's. Unlike the paper's, movers go in families,
and more leave the areas where more arrive.
"""

from daonra.engine.lookup import By
from daonra.model.places import Arrival
from daonra.model.run import Run


def moves(run: Run) -> None:
    people, places = run.people, run.places
    turnover = [By(places.departure_weights, "area")]

    expected = run.demography.moves.within(run.real_counts())
    movers = run.choose_movers("move within", expected * run.scale, turnover)
    areas = places.destinations(run, "new area", movers, Arrival.WITHIN_COUNTY, people.county(movers.heads))
    run.move(movers.rows, areas)

    expected, county_to_county = run.demography.moves.between(run.year, run.real_counts())
    movers = run.choose_movers("move between", expected * run.scale, turnover)
    counties = run.pick("new county", movers.heads, county_to_county, "county")
    run.move(
        movers.rows, places.destinations(run, "area in new county", movers, Arrival.OTHER_COUNTY, counties)
    )
