"""The rates of enrolment, dropout and graduation."""

import numpy as np
import pandas as pd

from daonra.core.categories import BASE_YEAR, LEVEL_CODES, LEVELS, Education, Status, codes
from daonra.core.errors import DaonraError
from daonra.core.geography import REGIONS
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised
from daonra.core.who_can_exist import OLDEST_ON_COURSE, YOUNGEST_WITH_LEVEL
from daonra.io.bundles import Tables, named
from daonra.sources.store import Settings, Sources

COURSES = LEVEL_CODES[1:]
EDUCATION_BANDS = ("low", "middle", "high")
LEARNER_BANDS = (25, 35, 45, 55, 65)
OUTCOMES = {
    "continue_education": Status.S,
    "at_work": Status.W,
    "unemployed": Status.UNE,
    "unable_to_work": Status.UTWSD,
    "home_family": Status.LAHF,
    "other": Status.OTH,
}


def build(sources: Sources, settings: Settings) -> Tables:
    _check_school_ages(sources)
    return {
        "parameters": sources.resource("education_parameters")[["name", "value"]],
        "adult_students": _adult_students(sources),
        "levels": _levels(sources),
        "parent_to_child": _parent_to_child(sources),
        "enrolment": _enrolment(sources),
        "dropout_outcomes": _outcomes(sources, "education_dropout_outcomes"),
        "graduate_outcomes": _outcomes(sources, "education_graduate_outcomes"),
    }


def _check_school_ages(sources: Sources) -> None:
    age = named(sources.resource("education_parameters"))["school_entry_age"]
    for course in (Education.P, Education.LS, Education.US):
        age += sources.resource_grid("education_courses", "duration_years", level=[course.name])[0]
        if not (youngest := YOUNGEST_WITH_LEVEL[course]) <= age <= (oldest := OLDEST_ON_COURSE[course] + 1):
            files = " and ".join(map(sources.describe, ("education_parameters", "education_courses")))
            raise DaonraError(
                f"{files}: by school_entry_age and duration_years, pupils finish {course.name} at {age:.0f}; "
                f"it must be from {youngest} to {oldest}"
            )


def _adult_students(sources: Sources) -> pd.DataFrame:
    """A run from an earlier census may not know how the regions differ, so each has their mean."""
    name = "education_adult_student_shares"
    table = sources.resource_table(name, "share", region=REGIONS, sex=SEXES, age_from=LEARNER_BANDS)
    if sources.census.year < BASE_YEAR:
        table["share"] = table.groupby(["sex", "age_from"])["share"].transform("mean")
    return table


def _levels(sources: Sources) -> pd.DataFrame:
    bands = sources.resource("education_levels").set_index("level")["band"].loc[LEVEL_CODES]
    columns = {
        name: np.append(0, sources.resource_grid("education_courses", name, level=COURSES))
        for name in ("duration_years", "annual_dropout_rate")
    }
    return pd.DataFrame(
        {"level": LEVEL_CODES, "band": [EDUCATION_BANDS.index(band) for band in bands], **columns}
    )


def _parent_to_child(sources: Sources) -> pd.DataFrame:
    axes = {"parent_band": EDUCATION_BANDS, "child_band": EDUCATION_BANDS}
    return long_table(
        normalised(sources.resource_grid("education_parent_to_child", "share", **axes), 1), "share", **axes
    )


def _enrolment(sources: Sources) -> pd.DataFrame:
    """The course that an adult enters. Adults never go back to school: further education takes its place."""
    table = sources.resource("education_enrolment_by_attained")
    shares = np.zeros((LEVELS, LEVELS))
    for attained, course, value in table[["attained", "course", "share"]].itertuples(index=False):
        shares[Education[attained], max(Education[course], Education.PLC)] += value
    return long_table(normalised(shares, axis=1), "share", attained=LEVEL_CODES, course=LEVEL_CODES)


def _outcomes(sources: Sources, name: str) -> pd.DataFrame:
    shares = np.zeros((LEVELS, len(Status)))
    for column, status in OUTCOMES.items():
        shares[1:, status] = sources.resource_grid(name, column, level=COURSES)
    return long_table(normalised(shares, axis=1), "share", level=LEVEL_CODES, status=codes(Status))
