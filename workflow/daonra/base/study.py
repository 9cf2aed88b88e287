"""Everyone's attainment, each student's course and graduation year, and each child's lifetime target."""

import numpy as np

from daonra.base.draws import draws, where
from daonra.base.study_rates import StudyRates, parents_level
from daonra.core.categories import ADULT_AGE, AGES, LEVELS, WORKING_AGE, Education, Sex, Status
from daonra.core.raking import normalised, share
from daonra.core.who_can_exist import YOUNGEST_WITH_LEVEL
from daonra.engine.streams import pick
from daonra.io.person_files import Columns

# Each school course, and the level that its pupils hold.
SCHOOL = ((Education.P, Education.NA), (Education.LS, Education.P), (Education.US, Education.LS))


def assign_study(people: Columns, rates: StudyRates, year: int) -> None:
    """Fill in `education`, and add `course`, `graduation_year` and adult students' `target_education`."""
    age, education = people["age"], people["education"]
    student = people["economic_status"] == Status.S
    left = (age >= WORKING_AGE) & ~student
    _impute(people, left)

    level, course = np.full((2, AGES), Education.NA, np.uint8)
    ends = np.zeros(AGES, np.int16)
    first = rates.school_entry_age
    for studied, holding in SCHOOL:
        last = max(first + int(rates.years[studied]), ADULT_AGE * (studied == Education.US))
        course[first:last], level[first:last] = studied, holding
        ends[first:last] = year + last - np.arange(first, last)
        first = last
    people["course"] = np.full(len(age), Education.NA, np.uint8)
    people["graduation_year"] = np.zeros(len(age), np.int16)
    rows = where((age < ADULT_AGE) & ~left)
    for name, by_age in (("education", level), ("course", course), ("graduation_year", ends)):
        people[name][rows] = by_age[age[rows]]

    # Adult students are like a cohort that has lived under the simulation's own rates, so that the first years of
    # a run see as many graduations as later ones.
    rows = where((age >= ADULT_AGE) & student)
    studying = share(np.bincount(age[student], minlength=AGES), np.bincount(age, minlength=AGES))
    holders = np.bincount(education[left & (age >= 30) & (age < 55)], minlength=LEVELS) + 1e-9
    parents = np.diff(normalised(holders).cumsum() ** 2, prepend=0)  # the higher level of two
    cohort = rates.follow_cohort(studying, parents @ rates.target_chances(holders)[:LEVELS])
    states = np.stack([students for students, _ in cohort])
    for at in range(1, len(states)):  # an age whose few students the cohort lacks
        states[at] += 1e-9 * states[at - 1]
    drawn = np.unravel_index(
        pick(states.reshape(len(states), -1), age[rows] - ADULT_AGE, draws("course", rows)), states.shape[1:]
    )
    people["target_education"] = np.full(len(age), Education.NA, np.uint8)
    people["target_education"][rows], education[rows], people["course"][rows], further_years = drawn
    people["graduation_year"][rows] = year + 1 + further_years


def _impute(people: Columns, left: np.ndarray) -> None:
    """Draw a level for those who state none, from their own sex and age."""
    age, sex, education = people["age"], people["sex"], people["education"]
    cell = (sex.astype(np.int16) * AGES + age) * len(Education) + education
    stated = np.bincount(cell[left], minlength=len(Sex) * AGES * len(Education))
    stated = stated.reshape(len(Sex), AGES, -1)[..., :LEVELS].astype(float)
    # Neighbouring ages decide only where nobody of the age itself states a level.
    closeness = 0.5 ** np.abs(np.arange(AGES)[:, None] - np.arange(AGES))
    stated += 1e-6 * (closeness @ stated) + 1e-12
    stated *= np.arange(AGES)[:, None] >= YOUNGEST_WITH_LEVEL[:LEVELS]
    rows = where(left & (education > Education.D))
    education[rows] = pick(stated.reshape(-1, LEVELS), cell[rows] // len(Education), draws("level", rows))


def assign_targets(people: Columns, mother: np.ndarray, father: np.ndarray, rates: StudyRates) -> None:
    """Each child's `target_education`, which is never below the level that they already hold."""
    age, education = people["age"], people["education"]
    rows = where(age < ADULT_AGE)
    chances = rates.target_chances(np.bincount(education[age >= ADULT_AGE], minlength=LEVELS))
    target = pick(chances, parents_level(education, mother[rows], father[rows]), draws("target", rows))
    people["target_education"][rows] = np.maximum(target, education[rows] % LEVELS)
