"""The rates of marriage, study and work, which only the microsimulation reads."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from daonra.config.reference import Reference
from daonra.core.ages import graduate
from daonra.core.categories import ADULT_AGE, AGES, LEVEL_CODES, LEVELS, Citizenship, Education, Status, codes
from daonra.core.geography import REGIONS
from daonra.core.grids import SEXES, grid, long_table
from daonra.core.raking import normalised
from daonra.harmonise.rates.bundle import FERTILE_BANDS
from daonra.harmonise.rates.migration import FLOWS, migrant_citizenship
from daonra.io.bundles import Tables, named
from daonra.sources.store import Sources

COURSES = LEVEL_CODES[1:]
EDUCATION_BANDS = ("low", "middle", "high")
MARRIAGE_BANDS = tuple(range(15, 65, 5))
OLDEST_NEWLY_WED = 84  # an assumption: the last published band is open
COUPLE_TYPES = ("opposite", "same")
LEARNER_BANDS = (25, 35, 45, 55, 65)
ILO_STATES = ("employed", "unemployed", "inactive")
OUTCOMES = {
    "continue_education": Status.S,
    "at_work": Status.W,
    "unemployed": Status.UNE,
    "unable_to_work": Status.UTWSD,
    "home_family": Status.LAHF,
    "other": Status.OTH,
}


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    def copied(name: str, value: str, **axes: Any) -> pd.DataFrame:
        return long_table(sources.resource_grid(name, value, **axes), value, **axes)

    parameters = named(sources.resource("marriage_parameters")) | named(
        sources.resource("education_parameters")
    )
    citizenship = migrant_citizenship(sources, Reference(**settings["reference"]))
    return {
        "parameters": pd.DataFrame({"name": list(parameters), "value": list(parameters.values())}),
        "migrant_citizenship": long_table(
            citizenship, "share", flow=FLOWS, sex=SEXES, citizenship=codes(Citizenship)
        ),
        "births_within_marriage": copied("births_within_marriage", "share", age_from=FERTILE_BANDS),
        "marriage_ages": _marriage_ages(sources),
        "adult_students": copied(
            "education_adult_student_shares", "share", region=REGIONS, sex=SEXES, age_from=LEARNER_BANDS
        ),
        "levels": _levels(sources),
        "parent_to_child": _parent_to_child(sources),
        "enrolment": _enrolment(sources),
        "dropout_outcomes": _outcomes(sources, "education_dropout_outcomes"),
        "graduate_outcomes": _outcomes(sources, "education_graduate_outcomes"),
        "labour_transitions": _transitions(sources),
    }


def _marriage_ages(sources: Sources) -> pd.DataFrame:
    axes = {"couple_type": COUPLE_TYPES, "sex": SEXES}
    bands = sources.resource_grid("marriage_age_shares", "share", **axes, age_from=MARRIAGE_BANDS)
    ages = graduate(normalised(bands, axis=2), (ADULT_AGE, *MARRIAGE_BANDS[1:]), OLDEST_NEWLY_WED + 1)
    return long_table(ages, "share", **axes, age=range(AGES))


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


def _transitions(sources: Sources) -> pd.DataFrame:
    """The mean of the years that are published in full."""
    name = "labour_transitions"
    table = sources.resource(name)
    years = [year for year, rows in table.groupby("year") if rows["percent"].notna().all()]
    axes = {"status_from": ILO_STATES, "status_to": ILO_STATES}
    percent = grid(table, "percent", sources.describe(name), year=years or [table["year"].min()], **axes)
    return long_table(normalised(percent.sum(axis=0), axis=1), "share", **axes)
