"""Dwellings completed in each Local Electoral Area, and which of the run's areas lie in it."""

import logging

import pandas as pd

from daonra.config.catalogue import censuses
from daonra.core.geography import plain
from daonra.harmonise.census.areas import area_table
from daonra.harmonise.census.zones import PLACES, Zones
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

log = logging.getLogger(__name__)

COLUMNS = {"year": int, "quarter": int, "lea": "str", "completions": float}


def build(sources: Sources, settings: Settings) -> Tables:
    """An electoral area is `NAME, County`, by the lookup's name. `completions` is empty without NDQ09."""
    areas = area_table(sources, settings["geography"])
    areas = areas[["area_id"]].assign(lea=electoral_areas(sources, areas))
    return {"areas": areas, "completions": _completions(sources, areas["lea"].dropna().unique().tolist())}


def electoral_areas(sources: Sources, areas: pd.DataFrame) -> pd.Series:
    zones, found = Zones(sources), pd.Series(index=areas.index, dtype="str")
    for census in (sources.census, *reversed(censuses().values())):
        if (lookup := sources.table(census.lookup)) is not None:
            named = lookup[lookup["electoral_area"] != ""].merge(PLACES[["authority", "county"]])
            leas = named["electoral_area"] + ", " + named["county"]
            own = areas["area_id"].map(leas.set_axis(named["area_id"]))
            # The EDs of a census without a lookup go by their zones.
            by_zone = zones.of(areas).map(leas.groupby(zones.of(named)).first())
            found = found.fillna(own.astype("str")).fillna(by_zone.astype("str"))
    return found


def _completions(sources: Sources, leas: list[str]) -> pd.DataFrame:
    if (table := sources.table("NDQ09")) is None:
        return pd.DataFrame(columns=list(COLUMNS)).astype(COLUMNS)
    # By name, since only some of the table's codes are the census's.
    spelling = {plain(lea): lea for lea in leas}
    table = table.assign(lea=table["electoral_area"].map(plain).map(spelling), completions=table["value"])
    if strangers := sorted(set(table.loc[table["lea"].isna(), "electoral_area"])):
        log.warning(
            "%s: %d electoral areas, such as '%s', hold none of this run's areas. Their completions are not used.",
            *(sources.describe("NDQ09"), len(strangers), strangers[0]),
        )
    return table[list(COLUMNS)].dropna().astype(COLUMNS).reset_index(drop=True)
