"""Every place that the page knows, and its numbers: State, regions, counties, authorities, smaller places, then EDs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from daonra.core.gazetteer import spelt
from daonra.core.geography import (
    AUTHORITIES,
    AUTHORITY_CODES,
    COUNTIES,
    COUNTY_OF_AUTHORITY,
    REGION_OF_COUNTY,
    REGIONS,
    by_county,
)
from daonra.core.levels import LEVELS, NAMES, at_every_level
from daonra.core.names import display_name, irish_name
from daonra.harmonise.census.gazetteer import AGE_COLUMNS
from daonra.harmonise.census.zones import populations
from daonra.io.run_counts import read_counts
from daonra.report.page.packing import Block, pack
from daonra.report.results import Results
from daonra.report.shapes import generalised, place_shapes, rings, shapes_of

COLUMNS = (
    *("population", "births", "deaths", "net_internal", "net_international"),
    *("age_0_14", "age_15_64", "age_65_plus", "immigrant_origin", "foreign_origin"),
    *("households", "dwellings", "primary_school_age", "secondary_school_age", "age_85_plus", "at_work"),
)
METRES = 10  # the precision of the page's map


def place_list(results: Results) -> list[dict[str, Any]]:
    """`parent` is a position in this list, and `past` has the place's people at earlier censuses."""
    places = _named(results)
    for year, people in _past(results).items():
        for place, count in zip(places, people.tolist(), strict=True):
            if not np.isnan(count):
                place.setdefault("past", {})[year] = round(count)
    return places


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
    return dict(zip(own.columns, _stacked(results, None, places, own.to_numpy()).T, strict=True))


def _named(results: Results) -> list[dict[str, Any]]:
    parents = [None, *[0] * len(REGIONS), *(1 + REGION_OF_COUNTY).tolist()]
    places = [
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
    places += [
        {
            "id": f"{place['level']}-{place['place_id']}",
            "placeId": place["place_id"],
            "level": place["level"],
            "name": place["name"],
            "parent": len(NAMES) + AUTHORITIES.index(place["authority"]),
        }
        for place in results.places.query("level != 'authority'").to_dict("records")
    ]
    if not results.has_eds:
        return places
    further = ["name_irish", "ed_id", "lea"]
    names = results.bundles["boundaries"].get("names", pd.DataFrame(columns=["area_id", *further]))
    eds = results.areas.merge(names, on="area_id", how="left").fillna(dict.fromkeys(further, ""))
    eds["near"] = (eds["lea"].map(display_name) + " area").where(eds["lea"].ne(""), "")
    # A county can have several EDs of one name: the electoral area tells them apart, or else the number.
    number = "ED " + eds["ed_id"].where(eds["ed_id"].ne(""), eds["area_id"])
    hint = eds["near"].mask(eds.duplicated(["name", "authority", "near"], keep=False), number)
    eds["hint"] = hint.where(eds.duplicated(["name", "authority"], keep=False), "")
    return places + [
        {
            "id": ed.area_id,
            "level": "ed",
            "name": display_name(ed.name),
            "parent": len(NAMES) + AUTHORITIES.index(ed.authority),
            "census": ed.name,
            "irish": irish_name(ed.name_irish),
            "numbers": spelt(ed.ed_id).split(),
            "near": ed.near,
            "hint": ed.hint,
        }
        for ed in eds.itertuples()
    ]


def scenario_blocks(results: Results, scenario: str) -> Iterator[tuple[str, Block]]:
    """Place × year for each column, and place × sex × band × year for the pyramids."""
    config = results.config(scenario)
    per = len(config["seeds"]) * config["scale"]  # a mean is a whole number of simulated people over this
    per *= math.ceil(1 / per)  # and a town is good to the nearest person
    summary = results.table("summary", scenario)
    summary = summary.assign(net_international=summary["immigrants"] - summary["emigrants"])
    for column in COLUMNS:
        levels = _by_level(summary, column) if column in summary else None
        areas = results.by_area(column, scenario=scenario).T
        yield column, pack(_stacked(results, levels, results.by_place(column, scenario), areas), per)

    drawn = results.table("uncertainty", scenario).query("measure == 'population'")
    for column, percentile in {"low_80": "p10", "high_80": "p90"}.items():
        places, areas = results.by_place(column, scenario), results.by_area(column, "area_ranges", scenario).T
        yield column, pack(_stacked(results, _by_level(drawn, percentile), places, areas), 10)

    areas = (
        read_counts(results.path("area_ages", scenario).parent, ["area_ages"])
        .tables["area_ages"]
        .transpose(2, 3, 0, 1)
    )
    places = np.stack([results.by_place(column, scenario) for column in AGE_COLUMNS], axis=1).reshape(
        -1, *areas.shape[1:]
    )
    large, small = np.split(_stacked(results, None, places, areas), [len(NAMES) + len(AUTHORITIES)])
    yield "pyramids", pack(large, per)
    # Every year's would not fit in an email.
    yield "small_pyramids", pack(small[..., np.isin(results.years, results.every_fifth_year)], per)


def shape_blocks(results: Results) -> Iterator[tuple[str, Block]]:
    """The number of rings of each place, the number of points of each ring, and the points."""
    levels = {"region": REGIONS, "county": COUNTIES, "authority": AUTHORITIES}
    eds = shapes_of(results, "area", results.areas["area_id"].tolist())
    larger = [shapes_of(results, level, ids) for level, ids in levels.items()]
    shapes = np.concatenate([[None], *larger, place_shapes(results, eds), eds[: len(eds) * results.has_eds]])
    by_place = [rings(shape) for shape in generalised(shapes, detail=80)]
    every = [ring for own in by_place for ring in own]
    yield "rings", pack(np.array([len(own) for own in by_place]), 1)
    yield "points", pack(np.array([len(ring) for ring in every]), 1)
    for axis, values in zip("xy", np.concatenate(every).T, strict=True):
        yield axis, pack(values, 1 / METRES)


def _by_level(table: pd.DataFrame, column: str) -> np.ndarray:
    by_year = table.pivot(index=["level", "area"], columns="year", values=column)
    return by_year.loc[list(zip(LEVELS, NAMES, strict=True))].to_numpy(float)


def _stacked(
    results: Results, levels: np.ndarray | None, places: np.ndarray, areas: np.ndarray
) -> np.ndarray:
    """In the page's order. Without `levels`, the State, regions and counties are the sums of their authorities."""
    is_authority = (results.places["level"] == "authority").to_numpy()
    authorities = places[is_authority][
        pd.Index(results.places["name"][is_authority]).get_indexer(pd.Index(AUTHORITIES))
    ]
    levels = at_every_level(by_county(authorities)[None])[0] if levels is None else levels
    return np.concatenate([levels, authorities, places[~is_authority], areas[: len(areas) * results.has_eds]])
