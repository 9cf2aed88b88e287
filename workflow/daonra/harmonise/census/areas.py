"""The areas of a run: their names, and what the census says of who arrives in them and where people live."""

import logging

import numpy as np
import pandas as pd

from daonra.config.catalogue import censuses
from daonra.core.categories import BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTY_OF_AUTHORITY, authority_codes
from daonra.harmonise.census.filling import filled
from daonra.harmonise.census.zones import PLACES, Zones
from daonra.io.bundles import Tables
from daonra.sources.cso.saps import has_ages, table_of
from daonra.sources.store import Settings, Sources

log = logging.getLogger(__name__)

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
    census, geography = sources.census, settings["geography"]
    counted = census.counts.replace("present", "those present")
    log.info("The census of %s, which counts %s.", census.date, counted)
    if tables := ", ".join(filled_tables(sources, geography)):
        log.info(
            "%s lacks %s, which come from each area's authority.", census_file(sources, geography), tables
        )
    return {"areas": area_table(sources, geography)}


def census_counts(sources: Sources, geography: str) -> pd.DataFrame | None:
    """The SAPS table of the finest areas that were asked for and are to hand, in the model's order.

    Columns have the codes of the default census. Those that `filled_columns` lists are estimates.
    """
    authorities = authority_counts(sources)
    if (eds := _published_eds(sources, geography)) is None:
        if sources.table(sources.census.authorities) is None and sources.census.year != BASE_YEAR:
            raise _lacking(sources, sources.census.authorities)
        return authorities
    counts = _in_order(eds) if authorities is None else filled(_in_order(eds), authorities)
    if not has_ages(counts):
        raise _lacking(sources, sources.census.authorities)
    return counts


def authority_counts(sources: Sources) -> pd.DataFrame | None:
    """The run's census by authority, with what it lacks from the census that it borrows from."""
    own, lender = sources.table(sources.census.authorities), censuses().get(sources.census.borrows or 0)
    if (borrowed := sources.table(lender.authorities if lender else None)) is None:
        return None if own is None else _in_order(own)
    return _in_order(borrowed) if own is None else filled(_in_order(own), borrowed)


def filled_columns(sources: Sources, geography: str) -> list[str]:
    """The columns of `census_counts` that the census's own file for these areas does not have."""
    published, counts = _published_eds(sources, geography), census_counts(sources, geography)
    if published is None:
        published = sources.table(sources.census.authorities)
    return [] if published is None or counts is None else [name for name in counts if name not in published]


def filled_tables(sources: Sources, geography: str) -> list[str]:
    """Tables such as T5_1, of which some or all columns are estimates."""
    return list(dict.fromkeys(map(table_of, filled_columns(sources, geography))))


def census_file(sources: Sources, geography: str) -> str:
    """The file behind `census_counts`, for messages."""
    by_ed = _published_eds(sources, geography) is not None
    return sources.describe(sources.census.eds if by_ed else sources.census.authorities)


def area_table(sources: Sources, geography: str) -> pd.DataFrame:
    """One row an area, in the order that every later stage uses. A count that is not known is missing."""
    counts = census_counts(sources, geography)
    if counts is None:
        areas = sources.resource("population_by_authority_2022").merge(PLACES[["authority", "code"]])
        areas = _in_order(areas.assign(area_id=areas["code"], name=areas["authority"]))
    else:
        areas = counts.rename(columns={code: name for name, code in SAPS_COLUMNS.items()})
    names = areas[["area_id", "name", "authority"]].merge(PLACES[["authority", "county", "region"]])
    table = pd.concat([names, areas.reindex(columns=list(SAPS_COLUMNS)).astype(float)], axis=1)
    return table.assign(census=sources.census.year, counts_residents=sources.census.counts == "residents")


def _published_eds(sources: Sources, geography: str) -> pd.DataFrame | None:
    if geography != "ed":
        return None
    eds = sources.table(sources.census.eds)
    if sources.history:  # where EDs do not add up to the user's zones, the zones are the areas
        zones = Zones(sources, sources.history)
        if (eds is None or zones.of(eds).isna().any()) and sources.census.year in zones.given:
            return zones.as_areas(sources.census.year)
    return eds


def _lacking(sources: Sources, name: str) -> DaonraError:
    return DaonraError(
        f"census: a run from {sources.census.year} needs {sources.describe(name)}, "
        "which is neither downloaded nor in the mirror"
    )


def _in_order(areas: pd.DataFrame) -> pd.DataFrame:
    """By county, authority and id: a file's own row order must not change a result."""
    authority = authority_codes(areas["authority"])
    order = np.lexsort((areas["area_id"].to_numpy(str), authority, COUNTY_OF_AUTHORITY[authority]))
    return areas.iloc[order].reset_index(drop=True)
