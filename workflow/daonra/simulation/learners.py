"""Adults who return to education, so that students keep their share of each age group."""

import numpy as np

from daonra.ages import band_of_age, by_band
from daonra.bundle import array
from daonra.categories import ADULT_AGE, LEVELS, Sex, Status
from daonra.compiled import kernel
from daonra.geography import REGION_OF_COUNTY, by_region
from daonra.harmonise.lifecourse import LEARNER_BANDS
from daonra.raking import normalised, share
from daonra.rounding import round_systematically
from daonra.simulation.run import Run
from daonra.simulation.sampling import rows_with, sample, take_first

OLDEST_LEARNER = 69
BANDS = (0, *range(ADULT_AGE, LEARNER_BANDS[0]), *LEARNER_BANDS, OLDEST_LEARNER + 1)
BAND_OF_AGE = band_of_age(BANDS)
YOUNG = slice(1, BANDS.index(LEARNER_BANDS[0]))
OLDER = slice(YOUNG.stop, -1)
OVERSAMPLE = 3.0  # the more candidates, the stronger the preference for those below their target


class AdultLearners:
    def __init__(self, run: Run) -> None:
        tables = run.bundles["lifecourse"]
        self._older_shares = array(tables["adult_students"], "share")
        students = _count(run, np.flatnonzero(run.people.economic_status == Status.S.value))
        residents = by_band(by_region(run.people.counts), BANDS)
        self._young_pattern = share(students, residents)[..., YOUNG]
        given = run.scenario.study.young_student_share
        self._young_share = (
            students[..., YOUNG].sum() / residents[..., YOUNG].sum() if given is None else given
        )

    def returning(self, run: Run, students: np.ndarray) -> np.ndarray:
        people = run.people
        residents, studying = by_band(by_region(people.counts), BANDS), _count(run, students)
        places = np.zeros(residents.shape)
        places[..., OLDER] = np.maximum(self._older_shares * residents[..., OLDER] - studying[..., OLDER], 0)
        # The young have one national share; their places go where students are fewer than in the base year.
        wanted = self._young_share * residents[..., YOUNG].sum()
        gaps = np.maximum(
            wanted * normalised(self._young_pattern * residents[..., YOUNG]) - studying[..., YOUNG], 0
        )
        young = max(wanted - studying[..., YOUNG].sum(), 0)
        # This year's leavers stay out, so where too few others are free, the places go to other ages.
        available = residents - studying - _count(run, rows_with(people, people.status_settled, True))
        places[..., YOUNG] = np.minimum(young * normalised(gaps), available[..., YOUNG])
        spare = available[..., YOUNG] - places[..., YOUNG]
        places[..., YOUNG] += (young - places[..., YOUNG].sum()) * normalised(spare)

        chance = OVERSAMPLE * share(places, available)[REGION_OF_COUNTY][..., BAND_OF_AGE]
        rows, priority = sample(people, run.salt("return to education"), chance)
        free = (people.economic_status[rows] != Status.S.value) & ~people.status_settled[rows]
        rows, priority = rows[free], priority[free]
        target = people.target_education[rows]
        content = (target >= LEVELS) | (target <= people.education[rows])
        quotas = round_systematically(places, run.offset("learners"))
        return rows[take_first((priority + content) / 2, _groups(run, rows), quotas)]


def _groups(run: Run, rows: np.ndarray) -> np.ndarray:
    people = run.people
    return _groups_of(
        rows, people.area, people.sex, people.age, REGION_OF_COUNTY[people.county_of_area], BAND_OF_AGE
    )


@kernel
def _groups_of(
    rows: np.ndarray, area: np.ndarray, sex: np.ndarray, age: np.ndarray, region: np.ndarray, band: np.ndarray
) -> np.ndarray:
    groups = np.empty(len(rows), np.int64)
    for i, row in enumerate(rows):
        groups[i] = (region[area[row]] * 2 + sex[row]) * len(BANDS) + band[age[row]]
    return groups


def _count(run: Run, rows: np.ndarray) -> np.ndarray:
    shape = (REGION_OF_COUNTY.max() + 1, len(Sex), len(BANDS))
    return np.bincount(_groups(run, rows), minlength=np.prod(shape)).reshape(shape)
