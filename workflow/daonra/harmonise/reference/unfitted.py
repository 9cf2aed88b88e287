"""The bundle `unfitted`: published tables that no area is fitted to, against which methods are compared."""

from collections.abc import Mapping
from typing import Any

from daonra.harmonise.seed.estimated_seed import MARITAL_OF_LABEL
from daonra.io.bundles import Tables
from daonra.sources.store import Sources


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    marital = sources.resource("marital_status_by_age_sex_2022")
    marital["marital_status"] = marital["marital_status"].map(MARITAL_OF_LABEL).fillna("MAR")
    return {
        "age_marital": marital.groupby(["sex", "age_from", "marital_status"], as_index=False)["count"].sum(),
        "adult_students": sources.resource("education_adult_student_shares"),
    }
