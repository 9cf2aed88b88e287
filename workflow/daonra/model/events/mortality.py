"""Deaths, by sex and age, and the widowhood that follows."""

from daonra.core.categories import NOBODY, Marital
from daonra.core.raking import share
from daonra.engine.sampling import sample
from daonra.model.run import Run


def mortality(run: Run) -> None:
    people = run.people
    chances = run.demography.death_chances(run.year, run.real_counts())
    # One draw decides both a person's death and that of a spouse abroad, taken to be of the other sex and same age.
    either = chances + (1 - chances) * chances[::-1]
    found = sample(people, run.salt("death"), either)
    own = found["priority"] <= share(chances, either)[found["sex"], found["age"]]
    run.remove(found["row"][own], "deaths")
    bereaved = found["row"][~own]
    bereaved = bereaved[
        (people.marital_status[bereaved] == Marital.MAR) & (people.spouse[bereaved] == NOBODY)
    ]
    people.marital_status[bereaved] = Marital.WID
