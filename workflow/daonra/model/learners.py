"""Adults who return to education, so that students keep their share of each age group."""

import numpy as np

from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import ADULT_AGE, LEVELS, Sex, Status
from daonra.core.compiled import kernel
from daonra.core.geography import REGION_OF_COUNTY, REGIONS, by_region
from daonra.core.raking import normalised, share
from daonra.core.rounding import round_systematically
from daonra.engine.sampling import sample, take_first
from daonra.harmonise.rates.lifecourse import LEARNER_BANDS
from daonra.io.bundles import array
from daonra.model.run import Run

OLDEST_LEARNER = 69
BANDS = (0, *range(ADULT_AGE, LEARNER_BANDS[0]), *LEARNER_BANDS, OLDEST_LEARNER + 1)
BAND_OF_AGE = band_of_age(BANDS)
YOUNG = slice(1, BANDS.index(LEARNER_BANDS[0]))
OLDER = slice(YOUNG.stop, -1)
SHAPE = (len(REGIONS), len(Sex), len(BANDS))
GROUPS = int(np.prod(SHAPE))
OVERSAMPLE = 2.5  # the more candidates, the stronger the preference for those below their target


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

    def returning(self, run: Run, last_students: np.ndarray, leavers: np.ndarray) -> np.ndarray:
        """`last_students` are those who studied when the year began, `leavers` among them."""
        people = run.people
        residents, left = by_band(by_region(people.counts), BANDS), _count(run, leavers)
        studying = _count(run, last_students) - left
        places = np.zeros(residents.shape)
        places[..., OLDER] = np.maximum(self._older_shares * residents[..., OLDER] - studying[..., OLDER], 0)
        # The young have one national share; their places go where students are fewer than in the base year.
        wanted = self._young_share * residents[..., YOUNG].sum()
        gaps = np.maximum(
            wanted * normalised(self._young_pattern * residents[..., YOUNG]) - studying[..., YOUNG], 0
        )
        young = max(wanted - studying[..., YOUNG].sum(), 0)
        # This year's leavers stay out, so where too few others are free, the places go to other ages.
        available = residents - studying - left
        places[..., YOUNG] = np.minimum(young * normalised(gaps), available[..., YOUNG])
        spare = available[..., YOUNG] - places[..., YOUNG]
        places[..., YOUNG] += (young - places[..., YOUNG].sum()) * normalised(spare)

        chance = OVERSAMPLE * share(places, available)[REGION_OF_COUNTY][..., BAND_OF_AGE]
        not_studying = (people.economic_status, np.arange(len(Status)) != Status.S)
        found = sample(people, run.salt("return to education"), chance, code_weights=not_studying)
        priority, groups = _candidates(
            found,
            people.status_settled,
            people.target_education,
            people.education,
            _regions(run),
            BAND_OF_AGE,
        )
        quotas = np.append(round_systematically(places, run.offset("learners")), 0)
        return found["row"][take_first(priority, groups, quotas)].astype(np.int64)


def _regions(run: Run) -> np.ndarray:
    return REGION_OF_COUNTY[run.people.county_of_area].astype(np.uint8)


@kernel
def _candidates(
    found: np.ndarray,
    settled: np.ndarray,
    target: np.ndarray,
    education: np.ndarray,
    region: np.ndarray,
    band: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each one's priority, with those below their target first, and group. Leavers go in a last group."""
    priority, groups = np.empty(len(found), np.float32), np.empty(len(found), np.int64)
    for i, person in enumerate(found):
        row = person["row"]
        priority[i] = (person["priority"] + ((target[row] >= LEVELS) | (target[row] <= education[row]))) / 2
        group = (region[person["area"]] * 2 + person["sex"]) * len(BANDS) + band[person["age"]]
        groups[i] = GROUPS if settled[row] else group
    return priority, groups


def _count(run: Run, rows: np.ndarray) -> np.ndarray:
    counts = np.zeros(SHAPE, np.int64)
    _add_up(rows, run.people.area, run.people.sex, run.people.age, _regions(run), BAND_OF_AGE, counts)
    return counts


@kernel
def _add_up(
    rows: np.ndarray,
    area: np.ndarray,
    sex: np.ndarray,
    age: np.ndarray,
    region: np.ndarray,
    band: np.ndarray,
    counts: np.ndarray,
) -> None:
    for row in rows.view(np.uint64):
        counts[region[area[row]], sex[row], band[age[row]]] += 1
