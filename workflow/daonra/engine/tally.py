"""Count everyone afresh at the end of a year: for the outputs, and as the audit of the year's accounts."""

from dataclasses import dataclass

import numpy as np

from daonra.core.ages import FIVE_YEAR_BANDS, band_of_age
from daonra.core.categories import AGES, Citizenship, Education, Marital, Sex, Status
from daonra.core.compiled import kernel
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES
from daonra.core.raking import margin
from daonra.engine.lookup import Axis
from daonra.engine.masks import as_codes
from daonra.engine.people import AGE, SEX, START, STOP, People
from daonra.engine.sampling import CHUNK

MARITALS, CITIZENSHIPS, EDUCATIONS, STATUSES = len(Marital), len(Citizenship), len(Education), len(Status)
FLAGS = 8  # 1 for `immigrant_origin`, 2 more for `foreign_origin`, and 4 more for those at work
BAND_OF_AGE = band_of_age(FIVE_YEAR_BANDS)
AXES = (
    ("sex", "age", "county", "marital_status", "citizenship"),
    ("sex", FIVE_YEAR_BANDS, "county", "education", "economic_status"),
    ("sex", FIVE_YEAR_BANDS, "area", "flags"),
)


@dataclass
class Tally:
    areas: np.ndarray
    ages: np.ndarray
    attainment: np.ndarray

    def by(self, *axes: Axis) -> np.ndarray:
        """From whichever table has these axes."""
        for table, own in zip((self.ages, self.attainment, self.areas), AXES, strict=True):
            if set(axes) <= set(own):
                return margin(table, tuple(own.index(axis) for axis in axes)).astype(np.int64)
        raise DaonraError(f"the yearly count has no table by {axes}")


def tally(people: People) -> Tally:
    bands, counties = len(FIVE_YEAR_BANDS), len(COUNTIES)
    counts = Tally(
        np.zeros((len(Sex), bands, len(people.county_of_area), FLAGS), np.int32),
        np.zeros((len(Sex), AGES, counties, MARITALS, CITIZENSHIPS), np.int32),
        np.zeros((len(Sex), bands, counties, EDUCATIONS, STATUSES), np.int32),
    )
    read = (
        *("present", "area", "immigrant_generation", "foreign_origin"),
        *("marital_status", "citizenship", "education", "economic_status"),
    )
    columns = (as_codes(getattr(people, name)) for name in read)
    tables = (table.reshape(*table.shape[:2], -1) for table in vars(counts).values())
    _tally(_in_order_of_age(people), BAND_OF_AGE, people.county_of_area, *columns, *tables)
    return counts


def by_area_and_band(people: People) -> np.ndarray:
    counts = np.zeros((len(FIVE_YEAR_BANDS), len(people.county_of_area)), np.int32)
    _count_areas(
        _in_order_of_age(people), BAND_OF_AGE, as_codes(people.present), as_codes(people.area), counts
    )
    return counts.T.astype(np.int64)


def _in_order_of_age(people: People) -> np.ndarray:
    """The cohorts, so that the counts being added to stay in the cache."""
    return people.cohorts[np.lexsort((people.cohorts[:, AGE], people.cohorts[:, SEX]))]


@kernel
def _count_areas(
    cohorts: np.ndarray, band_of_age: np.ndarray, present: np.ndarray, area: np.ndarray, counts: np.ndarray
) -> None:
    for cohort in range(len(cohorts)):
        band = np.uint64(band_of_age[cohorts[cohort, AGE]])
        for row in range(np.uint64(cohorts[cohort, START]), np.uint64(cohorts[cohort, STOP])):
            counts[band, area[row]] += np.int32(present[row])


@kernel
def _tally(
    cohorts: np.ndarray,
    band_of_age: np.ndarray,
    county_of_area: np.ndarray,
    present: np.ndarray,
    area: np.ndarray,
    generation: np.ndarray,
    foreign: np.ndarray,
    marital: np.ndarray,
    citizenship: np.ndarray,
    education: np.ndarray,
    status: np.ndarray,
    areas: np.ndarray,
    ages: np.ndarray,
    attainment: np.ndarray,
) -> None:
    """Cells are worked out a chunk at a time, in a loop that vectorises. Those who are gone add nothing."""
    by_area, by_age, by_attainment = (
        np.empty(CHUNK, np.uint32),
        np.empty(CHUNK, np.uint8),
        np.empty(CHUNK, np.uint8),
    )
    for cohort in range(len(cohorts)):
        sex, age = cohorts[cohort, SEX], cohorts[cohort, AGE]
        in_areas, in_ages, attained = (
            areas[sex, band_of_age[age]],
            ages[sex, age],
            attainment[sex, band_of_age[age]],
        )
        for first in range(cohorts[cohort, START], cohorts[cohort, STOP], CHUNK):
            length = np.uint64(
                min(CHUNK, cohorts[cohort, STOP] - first)
            )  # unsigned indices are not tested for sign
            for i in range(length):
                row = np.uint64(first) + i
                by_area[i] = FLAGS * area[row] + (generation[row] > 0) + 2 * (foreign[row] != 0)
                by_area[i] += 4 * (status[row] == Status.W.value)
                by_age[i] = marital[row] * CITIZENSHIPS + citizenship[row]
                by_attainment[i] = education[row] * STATUSES + status[row]
            for i in range(length):
                here, county = (
                    np.int32(present[np.uint64(first) + i]),
                    county_of_area[by_area[i] >> np.uint32(3)],
                )
                in_areas[by_area[i]] += here
                in_ages[np.uint32(county * (MARITALS * CITIZENSHIPS) + by_age[i])] += here
                attained[np.uint32(county * (EDUCATIONS * STATUSES) + by_attainment[i])] += here
