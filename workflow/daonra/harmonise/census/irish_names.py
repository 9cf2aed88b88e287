"""Irish names for towns and electoral areas, which the census gives only to EDs."""

import pandas as pd

from daonra.core.gazetteer import spelt

# What tells apart the EDs of one town, as in NAAS URBAN and AN NÁS (UIRBEACH).
_PART = r"(?i)(?:[ (]+(?:No\.? ?\d+|urban|rural|north|south|east|west)\)?)+$"
_PART_IN_IRISH = r"(?i)(?: *\(.*\)| +(?:tuath|thuaidh|theas|thoir|thiar))+$"


def irish_names(
    places: pd.DataFrame, shares: pd.DataFrame, eds: pd.DataFrame, listed: pd.DataFrame
) -> pd.Series:
    """For each of `places`: its name in `listed`, or else that of an ED in it which has its English name."""
    keys = ["level", "place_id"]
    parts = shares.merge(places[places["level"] != "authority"]).merge(
        eds, on="area_id", suffixes=("", "_ed")
    )
    name = parts["name"].map(spelt)
    is_same = name == parts["name_ed"].map(spelt)
    is_part = name == parts["name_ed"].str.replace(_PART, "", regex=True).map(spelt)
    of_whole = parts["name_irish"].str.replace(_PART_IN_IRISH, "", regex=True)
    found = pd.concat(
        [
            places.merge(listed.query("level == 'town'").drop(columns="level")).query("level != 'authority'"),
            parts[is_same],
            parts.assign(name_irish=of_whole)[is_part],
        ]
    )
    first = found.loc[found["name_irish"] != "", [*keys, "name_irish"]].drop_duplicates(keys)
    return places.merge(first, how="left")["name_irish"].fillna("")
