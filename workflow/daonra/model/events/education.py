"""School and college: lifetime targets, dropping out, graduation, school entry and adults' return."""

import numpy as np

from daonra.base.lifetime_education import draw_target_education
from daonra.core.categories import ADULT_AGE, LEVELS, NOBODY, WORKING_AGE, Education, Status
from daonra.core.compiled import kernel
from daonra.core.raking import share
from daonra.engine.sampling import rows_with
from daonra.engine.streams import DRAWS, pick, quick_bits
from daonra.io.bundles import array, named
from daonra.model.learners import AdultLearners
from daonra.model.run import Run

SCHOOL_LEAVING_AGE = 16
FIRST_ADULT_BAND = 5  # 25 to 29, by when most have finished


class Schooling:
    def __init__(self, run: Run) -> None:
        tables = run.bundles["lifecourse"]
        self._figures = named(tables["parameters"])
        self._bands = tables["levels"]["band"].to_numpy()
        self._years = tables["levels"]["duration_years"].to_numpy().astype(np.int16)
        self._dropout_rates = tables["levels"]["annual_dropout_rate"].to_numpy()
        self._parent_to_child, self._enrolment, self._after_dropout, self._after_graduation = (
            array(tables[name], "share")
            for name in ("parent_to_child", "enrolment", "dropout_outcomes", "graduate_outcomes")
        )
        self._learners = AdultLearners(run)
        self._base_year = run.year

    def __call__(self, run: Run) -> None:
        people = run.people
        self._set_targets(run)
        fifteen = people.aged(WORKING_AGE)
        people.economic_status[fifteen[people.course[fifteen] != Education.NA]] = Status.S
        students = rows_with(people, people.economic_status, Status.S)
        dropouts = self._drop_out(run, students)
        graduates = self._graduate(run, rows_with(people, people.graduation_year, run.year))
        starters = people.aged(int(self._figures["school_entry_age"]))
        self._enrol(run, starters[people.course[starters] == Education.NA], Education.P)
        self._enrol_adults(
            run, self._learners.returning(run, students, np.concatenate([dropouts, graduates]))
        )

    def _set_targets(self, run: Run) -> None:
        people = run.people
        children = run.first_newcomer + np.flatnonzero(people.age[run.first_newcomer :] < ADULT_AGE)
        higher = np.full(len(children), -1, np.int8)
        for parent in (people.mother[children], people.father[children]):
            level = people.education[parent].view(np.int8)
            higher = np.maximum(higher, np.where((parent != NOBODY) & (level < LEVELS), level, higher))
        holders = run.tally.attainment[:, FIRST_ADULT_BAND:].sum(axis=(0, 1, 2, 4))
        people.target_education[children] = draw_target_education(
            np.where(higher < 0, Education.NA, higher),
            self._parent_to_child,
            self._bands,
            holders,
            run.draws("lifetime education", children),
        )

    def _drop_out(self, run: Run, students: np.ndarray) -> np.ndarray:
        """Each course loses its share, first from those who aimed below it, last from those who aim above."""
        people = run.people
        group, sizes = _dropout_groups(students, people.course, people.target_education, people.age)
        sizes = sizes[:-1].reshape(LEVELS, 3)
        rates = self._dropout_rates.copy()
        rates[: Education.US + 1] = self._early_leaving_rate(run.year)
        wanted = (rates * sizes.sum(axis=1))[:, None] - (sizes.cumsum(axis=1) - sizes)
        chances = np.append(np.clip(share(wanted, sizes), 0, 1), 0)
        leavers = _drawn(run.salt("dropout"), students, people.key, group, chances)
        return self._next_step(run, leavers, self._after_dropout, "after dropout")

    def _early_leaving_rate(self, year: int) -> float:
        """The published line reaches zero by 2029, so its fall is carried on in proportion instead."""
        first, slope = (
            self._figures[f"early_leavers_trend_{name}"]
            for name in ("percent_at_base_year", "points_per_year")
        )
        span = self._base_year - self._figures["early_leavers_trend_base_year"]
        percent = max(first + slope * span, 0)
        # It is the share of a whole cohort, who have the years of upper secondary in which to leave.
        return (
            percent / 100 * (percent / first) ** ((year - self._base_year) / span) / self._years[Education.US]
        )

    def _graduate(self, run: Run, graduates: np.ndarray) -> np.ndarray:
        people = run.people
        course = people.course[graduates]
        held = people.education[graduates]
        people.education[graduates] = np.where(held < LEVELS, np.maximum(held, course), course)
        pupils = course < Education.US.value
        self._enrol(run, graduates[pupils], course[pupils] + 1)
        return self._next_step(run, graduates[~pupils], self._after_graduation, "after graduation")

    def _next_step(self, run: Run, rows: np.ndarray, outcomes: np.ndarray, name: str) -> np.ndarray:
        """Those who have reached their lifetime target, and children who leave school, do not study on.

        Returns those who leave education.
        """
        people = run.people
        finished = (people.target_education[rows] <= people.education[rows]) | (people.age[rows] < ADULT_AGE)
        without_study = outcomes * (np.arange(len(Status)) != Status.S)
        status = pick(
            np.vstack([outcomes, without_study]),
            people.course[rows] + LEVELS * finished,
            run.draws(name, rows),
        )
        going_on, leaving = (
            np.flatnonzero(chosen) for chosen in (status == Status.S.value, status != Status.S.value)
        )
        self._enrol_adults(run, rows[going_on])
        rows, status = rows[leaving], status[leaving].astype(np.uint8)
        people.economic_status[rows], people.status_settled[rows] = status, True
        people.course[rows], people.graduation_year[rows] = Education.NA.value, 0
        return rows

    def _enrol_adults(self, run: Run, rows: np.ndarray) -> None:
        run.people.economic_status[rows] = Status.S
        self._enrol(run, rows, pick(self._enrolment, run.people.education[rows], run.draws("course", rows)))

    def _enrol(self, run: Run, rows: np.ndarray, courses: np.ndarray | Education) -> None:
        run.people.course[rows] = courses
        run.people.graduation_year[rows] = run.year + self._years[courses]


@kernel
def _dropout_groups(
    students: np.ndarray, course: np.ndarray, target: np.ndarray, age: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Three groups a course, by whether the target is below, at or above it; and a last for those too young."""
    groups, sizes = np.empty(len(students), np.uint8), np.zeros(3 * LEVELS + 1, np.int64)
    for i, row in enumerate(students.view(np.uint64)):
        aim = (target[row] >= course[row]) + ((target[row] > course[row]) & (target[row] < LEVELS))
        groups[i] = (
            3 * course[row] + aim if age[row] >= SCHOOL_LEAVING_AGE and course[row] < LEVELS else 3 * LEVELS
        )
        sizes[groups[i]] += 1
    return groups, sizes


@kernel
def _drawn(
    salt: np.uint64, rows: np.ndarray, key: np.ndarray, groups: np.ndarray, chances: np.ndarray
) -> np.ndarray:
    drawn, found = np.empty(len(rows) + 1, np.int64), 0
    for i, row in enumerate(rows.view(np.uint64)):
        drawn[found] = row
        found += quick_bits(salt, key[row]) < chances[groups[i]] * DRAWS
    return drawn[:found]
