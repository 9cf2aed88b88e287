"""Everyone's attainment, each student's course and graduation year, and each child's lifetime target."""

import numpy as np

from daonra.base.draws import draws, where
from daonra.base.lifetime_education import draw_target_education
from daonra.core.categories import (
    ADULT_AGE,
    AGES,
    BASE_YEAR,
    LEVEL_CODES,
    LEVELS,
    NOBODY,
    WORKING_AGE,
    Education,
    Sex,
    Status,
)
from daonra.core.who_can_exist import YOUNGEST_WITH_LEVEL
from daonra.engine.streams import pick
from daonra.io.bundles import Tables
from daonra.io.person_files import Columns

SCHOOL_ENTRY_AGE = 4
# Each school course, the level that its pupils hold, and the age at which they finish.
SCHOOL = ((Education.P, Education.NA, 12), (Education.LS, Education.P, 15), (Education.US, Education.LS, 18))


def assign_study(people: Columns, start: Tables) -> None:
    """Fill in `education`, and add `course` and `graduation_year`."""
    age, education = people["age"], people["education"]
    student = people["economic_status"] == Status.S
    left = (age >= WORKING_AGE) & ~student
    held = _impute(people, left)

    level, course = np.full((2, AGES), Education.NA, np.uint8)
    year = np.zeros(AGES, np.int16)
    first = SCHOOL_ENTRY_AGE
    for studied, holding, last in SCHOOL:
        course[first:last], level[first:last] = studied, holding
        year[first:last] = BASE_YEAR + last - np.arange(first, last)
        first = last
    people["course"] = np.full(len(age), Education.NA, np.uint8)
    people["graduation_year"] = np.zeros(len(age), np.int16)
    rows = where((age < ADULT_AGE) & ~left)
    for name, by_age in (("education", level), ("course", course), ("graduation_year", year)):
        people[name][rows] = by_age[age[rows]]

    rows = where((age >= ADULT_AGE) & student)
    states = _student_states(np.bincount(age[rows], minlength=AGES), held, start)
    drawn = pick(states.reshape(AGES, -1), age[rows], draws("course", rows))
    education[rows], people["course"][rows], further_years = np.unravel_index(drawn, states.shape[1:])
    people["graduation_year"][rows] = BASE_YEAR + 1 + further_years


def _impute(people: Columns, left: np.ndarray) -> np.ndarray:
    """Draw a level for those who state none, from their own sex and age. Returns levels held, by age."""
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
    return stated.sum(axis=0)


def _student_states(students: np.ndarray, held: np.ndarray, start: Tables) -> np.ndarray:
    """Age × level held × course × years to go after the next, for students who have left school.

    One cohort is followed from 18 under the simulation's own rates of enrolment, dropout and going on. Where
    the census has more students of an age than remain, the rest are entrants. So the first years of a run
    see as many graduations as later ones.
    """

    def by_level(table: str, column: str) -> np.ndarray:
        return start[table].set_index("level")[column].reindex(LEVEL_CODES, fill_value=0).to_numpy()

    years = by_level("education_courses", "duration_years")
    dropout = by_level("education_courses", "annual_dropout_rate")
    goes_on = by_level("education_graduate_outcomes", "continue_education")
    starts_again = by_level("education_dropout_outcomes", "continue_education")
    table = start["education_enrolment_by_attained"].pivot(index="attained", columns="course", values="share")
    enrolment = table.reindex(index=LEVEL_CODES, columns=LEVEL_CODES).fillna(0).to_numpy(copy=True)
    enrolment[:, : Education.PLC] = 0

    states = np.zeros((AGES, LEVELS, LEVELS, years.max()))
    for age in range(ADULT_AGE, AGES):
        chances = enrolment * (age + years >= YOUNGEST_WITH_LEVEL[:LEVELS])
        chances /= np.maximum(chances.sum(axis=1, keepdims=True), 1e-12)
        staying = states[age - 1] * (1 - dropout)[:, None]
        states[age, ..., :-1] = staying[..., 1:]
        entering = staying[..., 0].sum(axis=0) * goes_on + states[age - 1].sum(2) @ (dropout * starts_again)
        returning = np.eye(LEVELS)[Education.US] if age == ADULT_AGE else held[age] * chances.any(axis=1)
        size = max(students[age], 1)
        entering += max(size - states[age].sum() - entering.sum(), 0) * returning / returning.sum()
        states[age][:, np.arange(LEVELS), years - 1] += entering[:, None] * chances
        states[age] *= size / states[age].sum()
    return states


def assign_targets(people: Columns, parents: tuple[np.ndarray, np.ndarray], start: Tables) -> None:
    """Add `target_education`, which is never below the level that a child already holds."""
    age, education = people["age"], people["education"]
    rank = np.where(np.arange(len(Education)) < LEVELS, np.arange(len(Education)), -1).astype(np.int8)
    rows = where(age < ADULT_AGE)
    higher = np.maximum(*(np.where(p[rows] == NOBODY, -1, rank[education[p[rows]]]) for p in parents))
    band = start["education_levels"].set_index("level").loc[LEVEL_CODES, "band"]
    names = list(band.unique())
    table = start["education_parent_to_child"].pivot(
        index="parent_band", columns="child_band", values="share"
    )
    target = draw_target_education(
        np.where(higher < 0, Education.NA, higher),
        table.loc[names, names].to_numpy(),
        band.map(names.index).to_numpy(),
        np.bincount(education[age >= ADULT_AGE], minlength=LEVELS),
        draws("target", rows),
    )
    people["target_education"] = np.full(len(age), Education.NA, np.uint8)
    people["target_education"][rows] = np.maximum(target, rank[education[rows]])
