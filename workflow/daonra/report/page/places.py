"""Every place that the page knows, and its numbers: State, regions, counties, authorities, then any EDs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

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
from daonra.io.run_counts import read_counts
from daonra.report.names import display_name, irish_name
from daonra.report.page.packing import Block, pack
from daonra.report.results import Results
from daonra.report.shapes import generalised, rings, shapes_of

COLUMNS = (
    *("population", "births", "deaths", "net_internal", "net_international"),
    *("age_0_14", "age_15_64", "age_65_plus", "foreign_origin"),
)
METRES = 10  # the precision of the page's map


def place_list(results: Results) -> list[dict[str, Any]]:
    """`parent` is a position in this list."""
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
            "near": ed.near,
            "hint": ed.hint,
        }
        for ed in eds.itertuples()
    ]


def scenario_blocks(results: Results, scenario: str) -> Iterator[tuple[str, Block]]:
    """Place × year for each column, and place × sex × band × year for the pyramids."""
    config = results.config(scenario)
    per = len(config["seeds"]) * config["scale"]  # a mean is a whole number of simulated people over this
    summary = results.table("summary", scenario)
    summary = summary.assign(net_international=summary["immigrants"] - summary["emigrants"])
    for column in COLUMNS:
        areas = results.by_area(column, scenario=scenario).T
        yield (
            column,
            pack(_stacked(results, _by_level(summary, column), _by_authority(results, areas), areas), per),
        )

    drawn = results.table("uncertainty", scenario).query("measure == 'population'")
    is_whole_county = np.bincount(COUNTY_OF_AUTHORITY)[COUNTY_OF_AUTHORITY, None] == 1
    for column, percentile in {"low_80": "p10", "high_80": "p90"}.items():
        levels = _by_level(drawn, percentile)
        authorities = np.where(is_whole_county, levels[-len(COUNTIES) :][COUNTY_OF_AUTHORITY], np.nan)
        areas = results.by_area(column, "area_ranges", scenario).T
        yield column, pack(_stacked(results, levels, authorities, areas), 10)

    bands = read_counts(results.path("area_ages", scenario).parent, ["area_ages"]).tables["area_ages"]
    areas = bands.transpose(2, 3, 0, 1)
    authorities = _by_authority(results, areas)
    yield (
        "pyramids",
        pack(np.concatenate([at_every_level(by_county(authorities)[None])[0], authorities]), per),
    )
    if results.has_eds:  # every year's would not fit in an email
        yield "ed_pyramids", pack(areas[..., np.isin(results.years, results.every_fifth_year)], per)


def shape_blocks(results: Results) -> Iterator[tuple[str, Block]]:
    """The number of rings of each place, the number of points of each ring, and the points."""
    levels = {"region": REGIONS, "county": COUNTIES, "authority": AUTHORITIES}
    levels |= {"area": tuple(results.areas["area_id"])} if results.has_eds else {}
    shapes = np.concatenate([[None], *(shapes_of(results, level, ids) for level, ids in levels.items())])
    by_place = [rings(shape) for shape in generalised(shapes, detail=80)]
    every = [ring for own in by_place for ring in own]
    yield "rings", pack(np.array([len(own) for own in by_place]), 1)
    yield "points", pack(np.array([len(ring) for ring in every]), 1)
    for axis, values in zip("xy", np.concatenate(every).T, strict=True):
        yield axis, pack(values, 1 / METRES)


def _by_level(table: pd.DataFrame, column: str) -> np.ndarray:
    by_year = table.pivot(index=["level", "area"], columns="year", values=column)
    return by_year.loc[list(zip(LEVELS, NAMES, strict=True))].to_numpy(float)


def _by_authority(results: Results, areas: np.ndarray) -> np.ndarray:
    authority = results.areas["authority"].to_numpy(str)
    return np.stack([areas[authority == name].sum(axis=0) for name in AUTHORITIES])


def _stacked(results: Results, levels: np.ndarray, authorities: np.ndarray, areas: np.ndarray) -> np.ndarray:
    return np.concatenate([levels, authorities, areas] if results.has_eds else [levels, authorities])
