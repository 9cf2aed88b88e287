"""Every place that the page knows: State, regions, counties, authorities, smaller places, then EDs."""

from typing import Any

import numpy as np
import pandas as pd

from daonra.core.geography import (
    AUTHORITIES,
    AUTHORITY_CODES,
    COUNTY_OF_AUTHORITY,
    REGION_OF_COUNTY,
    REGIONS,
)
from daonra.core.levels import LEVELS, NAMES
from daonra.core.names import display_name, irish_name
from daonra.harmonise.census.zones import populations
from daonra.report.census import counted_in_places
from daonra.report.page.numbers import stacked
from daonra.report.results import Results

Place = dict[str, Any]


def place_list(results: Results) -> list[Place]:
    """`parent` is a position in this list. `counted` is the place's census, and `past` the earlier ones."""
    places = [*_large(results), *_smaller(results), *(_eds(results) if results.has_eds else ())]
    counted = stacked(results, None, counted_in_places(results), results.areas["population"].to_numpy())
    for place, count in zip(places, counted.tolist(), strict=True):
        place["counted"] = "" if np.isnan(count) else round(count)
    for year, people in _past(results).items():
        for place, count in zip(places, people.tolist(), strict=True):
            if not np.isnan(count):
                place.setdefault("past", {})[year] = round(count)
    return [{key: value for key, value in place.items() if value not in ("", [])} for place in places]


def _past(results: Results) -> dict[int, np.ndarray]:
    """A place that cuts across zones is given today's share of each."""
    zones = populations(results.bundles["zones"]["zones"])
    if (first := results.years[0]) not in zones:
        return {}
    own = zones.drop(columns=first).mul(results.areas["population"] / zones[first], axis=0)
    parts = results.bundles["places"]["shares"].join(own.set_axis(results.areas["area_id"]), on="area_id")
    totals = (
        parts[own.columns]
        .mul(parts["share"], axis=0)
        .groupby([parts["level"], parts["place_id"]])
        .sum(skipna=False)
    )
    places = totals.loc[pd.MultiIndex.from_frame(results.places[["level", "place_id"]])].to_numpy()
    return dict(zip(own.columns, stacked(results, None, places, own.to_numpy()).T, strict=True))


def _position(authority: str) -> int:
    return len(NAMES) + AUTHORITIES.index(authority)


def _large(results: Results) -> list[Place]:
    parents = [None, *[0] * len(REGIONS), *(1 + REGION_OF_COUNTY).tolist()]
    places: list[Place] = [
        {
            "id": name if level == "state" else f"{level}-{name}",
            "level": level,
            "name": name,
            "parent": parent,
        }
        for level, name, parent in zip(LEVELS.tolist(), NAMES.tolist(), parents, strict=True)
    ]
    places += [
        {"id": code, "level": "authority", "name": name, "parent": 1 + len(REGIONS) + int(county)}
        for code, name, county in zip(AUTHORITY_CODES, AUTHORITIES, COUNTY_OF_AUTHORITY, strict=True)
    ]
    irish = results.bundles["places"]["irish_names"].set_index(["level", "name"])["name_irish"].to_dict()
    return [place | {"irish": irish.get((place["level"], place["name"]), "")} for place in places]


def _smaller(results: Results) -> list[Place]:
    """`reaches` lists the other authorities that hold some of a place."""
    parts = results.bundles["places"]["shares"].merge(results.areas[["area_id", "authority"]])
    holders = parts.groupby(["level", "place_id"])["authority"].unique().to_dict()
    return [
        {
            "id": f"{place['level']}-{place['place_id']}",
            "placeId": place["place_id"],
            "level": place["level"],
            "name": place["name"],
            "parent": _position(place["authority"]),
            "irish": irish_name(place["name_irish"]),
            "reaches": [
                _position(name)
                for name in holders[place["level"], place["place_id"]]
                if name != place["authority"]
            ],
        }
        for place in results.places.query("level != 'authority'").fillna("").to_dict("records")
    ]


def _eds(results: Results) -> list[Place]:
    """They go by the names that the config knows, and failing those by the boundary file's."""
    further = ["name_irish", "ed_id", "lea", "district"]
    known = [results.bundles["places"]["eds"], results.bundles["boundaries"].get("names")]
    names = pd.concat(known).replace("", None).groupby("area_id").first().reindex(columns=further)
    eds = results.areas.join(names.astype(object), on="area_id").fillna(dict.fromkeys(further, ""))
    eds["near"] = (eds["lea"].map(display_name) + " area").where(eds["lea"].ne(""), "")
    # A county can have several EDs of one name: the electoral area tells them apart, or else the number.
    number = "ED " + eds["ed_id"].where(eds["ed_id"].ne(""), eds["area_id"])
    hint = eds["near"].mask(eds.duplicated(["name", "authority", "near"], keep=False), number)
    eds["hint"] = hint.where(eds.duplicated(["name", "authority"], keep=False), "")
    return [
        {
            "id": ed["area_id"],
            "level": "ed",
            "name": display_name(ed["name"]),
            "parent": _position(ed["authority"]),
            "census": ed["name"],
            "irish": irish_name(ed["name_irish"]),
            "number": ed["ed_id"],
            **{key: ed[key] for key in ("district", "near", "hint")},
        }
        for ed in eds.to_dict("records")
    ]
