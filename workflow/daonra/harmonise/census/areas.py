"""The areas of a run: their names, and what the census says of who arrives in them and where people live."""

import numpy as np
import pandas as pd

from daonra.core.geography import AUTHORITIES, COUNTY_OF_AUTHORITY
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

_PLACES = Sources().resource("authorities")
SAPS_COLUMNS = {
    "population": "T1_1AGETT",
    "moved_within_county": "T2_3EC",
    "moved_from_other_county": "T2_3EI",
    "moved_from_abroad": "T2_3OI",
    "residents_aged_1_plus": "T2_3T",
    "households": "T5_2_TH",
    "persons_in_households": "T5_2_TP",
    "dwellings": "T6_8_T",
}


def build(sources: Sources, settings: Settings) -> Tables:
    return {"areas": area_table(sources, settings["geography"])}


def census_counts(sources: Sources, geography: str) -> pd.DataFrame | None:
    """The SAPS table of the finest areas that were asked for and are to hand, in the model's order."""
    counts = sources.table("saps_ed") if geography == "ed" else None
    if counts is None:
        counts = sources.table("saps_authority")
    return None if counts is None else _in_order(counts)


def area_table(sources: Sources, geography: str) -> pd.DataFrame:
    """One row an area, in the order that every later stage uses. A count that is not known is missing."""
    counts = census_counts(sources, geography)
    if counts is None:
        areas = sources.resource("population_by_authority_2022").merge(_PLACES[["authority", "code"]])
        areas = _in_order(areas.assign(area_id=areas["code"], name=areas["authority"]))
    else:
        areas = counts.rename(columns={code: name for name, code in SAPS_COLUMNS.items()})
    names = areas[["area_id", "name", "authority"]].merge(_PLACES[["authority", "county", "region"]])
    return pd.concat([names, areas.reindex(columns=list(SAPS_COLUMNS)).astype(float)], axis=1)


def _in_order(areas: pd.DataFrame) -> pd.DataFrame:
    """By county, authority and id: a file's own row order must not change a result."""
    authority = np.array([AUTHORITIES.index(name) for name in areas["authority"]])
    order = np.lexsort((areas["area_id"].to_numpy(str), authority, COUNTY_OF_AUTHORITY[authority]))
    return areas.iloc[order].reset_index(drop=True)
