"""Immigration (SEMIPro, section 3.7).

The numbers by sex and age are the cohort model's. Each newcomer copies a donor: someone of the same sex, age and
citizenship who had just arrived in the base year. Unlike the paper's, newcomers come in families.
"""

from typing import ClassVar

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY, Citizenship, Marital, Sex
from daonra.engine.columns import Column
from daonra.engine.parties import parties_of
from daonra.model.donors import Donors
from daonra.model.events.marriages import HUSBANDS_OLDER_BY
from daonra.model.places import Arrival
from daonra.model.run import Run

# Assumptions about who arrives with whom.
FURTHEST_SPOUSE = 10  # in years of age and levels of education from the one wanted
MOTHERS_OLDER_BY, FURTHEST_MOTHER = (22, 40), 6
UNMARRIED_WHO_MAY_BE_MOTHERS = 0.3
MOST_CHILDREN = 2


class Immigration:
    columns: ClassVar = {
        "citizenship": Column(Citizenship, default=Citizenship.IE),
        "recent_immigrant": Column(bool),  # arrived in the last year
        "immigrant_generation": Column(np.uint8),  # 1: arrived during the run; 2: born to someone who did
    }

    def __init__(self, run: Run) -> None:
        self.donors = Donors(run)

    def __call__(self, run: Run) -> None:
        people, expected = run.people, run.demography.immigrants(run.year) * run.scale
        numbers = run.rounded("immigrants", expected.sum(axis=0))
        sex, age = (values.repeat(numbers.ravel()) for values in np.indices(numbers.shape))
        newcomers = run.add(
            {"sex": sex, "age": age, "recent_immigrant": True, "immigrant_generation": 1}, "immigrants"
        )
        self.donors.lend_attributes(run, newcomers)

        heads = form_families(run, newcomers) if run.scenario.families.together else newcomers
        families = parties_of(people, newcomers, heads)
        counties = run.share_out("immigrant county", families, expected.sum(axis=(1, 2)))
        areas = run.places.destinations(run, "immigrant area", families, Arrival.ABROAD, counties)
        run.arrive(families.rows, areas, "immigrants")


def form_families(run: Run, newcomers: np.ndarray) -> np.ndarray:
    """Link spouses and children among compatriots, and return whom each newcomer follows to a home."""
    people = run.people
    married, woman = people.marital_status[newcomers] == Marital.MAR, people.sex[newcomers] == Sex.F
    child = people.age[newcomers] < ADULT_AGE

    # Whoever is married and finds no match has a spouse abroad.
    wives, husbands = newcomers[married & woman], newcomers[married & ~woman]
    wives, husbands = run.match(
        "immigrant couple", wives, husbands, ["citizenship"], HUSBANDS_OLDER_BY, furthest=FURTHEST_SPOUSE
    )
    people.spouse[wives], people.spouse[husbands] = husbands, wives

    willing = married | (run.draws("immigrant mother", newcomers) < UNMARRIED_WHO_MAY_BE_MOTHERS)
    children, mothers = newcomers[child], newcomers[woman & willing & ~child].repeat(MOST_CHILDREN)
    older_by = np.interp(run.draws("mother's age", children), [0, 1], MOTHERS_OLDER_BY)
    children, mothers = run.match(
        "immigrant child",
        children,
        mothers,
        ["citizenship"],
        older_by,
        by_education=False,
        furthest=FURTHEST_MOTHER,
    )
    people.mother[children], people.father[children] = mothers, people.spouse[mothers]

    mother, spouse = people.mother[newcomers], people.spouse[newcomers]
    return np.select([mother != NOBODY, (spouse != NOBODY) & ~woman], [mother, spouse], newcomers)
