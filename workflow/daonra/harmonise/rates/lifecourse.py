"""The rates of marriage, citizenship and work, which only the microsimulation reads."""

import pandas as pd

from daonra.config.reference import Reference
from daonra.core.ages import graduate
from daonra.core.categories import ADULT_AGE, AGES, Citizenship, codes
from daonra.core.grids import SEXES, grid, long_table
from daonra.core.raking import normalised
from daonra.harmonise.rates.bundle import FERTILE_BANDS
from daonra.harmonise.rates.migration import FLOWS, migrant_citizenship
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

MARRIAGE_BANDS = tuple(range(15, 65, 5))
OLDEST_NEWLY_WED = 84  # an assumption: the last published band is open
COUPLE_TYPES = ("opposite", "same")
ILO_STATES = ("employed", "unemployed", "inactive")


def build(sources: Sources, settings: Settings) -> Tables:
    citizenship = migrant_citizenship(sources, Reference(**settings["reference"]))
    families = sources.resource("family_parameters")
    parameters = [
        sources.resource("marriage_parameters"),
        families[families["name"].str.startswith("partner_age_gap")],
    ]
    return {
        "parameters": pd.concat(parameters)[["name", "value"]],
        "migrant_citizenship": long_table(
            citizenship, "share", flow=FLOWS, sex=SEXES, citizenship=codes(Citizenship)
        ),
        "births_within_marriage": sources.resource_table(
            "births_within_marriage", "share", age_from=FERTILE_BANDS
        ),
        "marriage_ages": _marriage_ages(sources),
        "labour_transitions": _transitions(sources),
    }


def _marriage_ages(sources: Sources) -> pd.DataFrame:
    axes = {"couple_type": COUPLE_TYPES, "sex": SEXES}
    bands = sources.resource_grid("marriage_age_shares", "share", **axes, age_from=MARRIAGE_BANDS)
    ages = graduate(normalised(bands, axis=2), (ADULT_AGE, *MARRIAGE_BANDS[1:]), OLDEST_NEWLY_WED + 1)
    return long_table(ages, "share", **axes, age=range(AGES))


def _transitions(sources: Sources) -> pd.DataFrame:
    """The mean of the years that are published in full."""
    name = "labour_transitions"
    table = sources.resource(name)
    years = [year for year, rows in table.groupby("year") if rows["percent"].notna().all()]
    axes = {"status_from": ILO_STATES, "status_to": ILO_STATES}
    percent = grid(table, "percent", sources.describe(name), year=years or [table["year"].min()], **axes)
    return long_table(normalised(percent.sum(axis=0), axis=1), "share", **axes)
