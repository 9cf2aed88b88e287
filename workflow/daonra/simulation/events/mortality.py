"""Deaths, by sex and age, and the widowhood that follows."""

from daonra.categories import NOBODY, Marital
from daonra.simulation.run import Run


def mortality(run: Run) -> None:
    people = run.people
    chances = run.demography.death_chances(run.year, run.real_counts())
    run.remove(run.choose("death", chances), "deaths")
    # A spouse abroad is taken to be of the other sex and the same age.
    bereaved = run.choose("death abroad", chances[::-1])
    bereaved = bereaved[
        (people.marital_status[bereaved] == Marital.MAR) & (people.spouse[bereaved] == NOBODY)
    ]
    people.marital_status[bereaved] = Marital.WID
