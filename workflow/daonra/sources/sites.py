"""A planner's list of sites, as a spreadsheet or a GIS layer."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from daonra.config.trajectory import FIRST_YEAR, LAST_YEAR
from daonra.sources.formats.layers import IRELAND, LAYER_SUFFIXES, in_itm, read_layer
from daonra.sources.formats.sheet import Sheet
from daonra.sources.formats.tabular import read_sheet, without_totals

# Each column under the headers that it may have.
HEADERS = {
    "site": ("site", "site name", "name", "site ref", "reference", "ref"),
    "place": ("place", "area_id", "ed", "electoral division", "ed name", "town", "settlement"),
    "county": ("county", "authority", "local authority"),
    "x": ("easting", "itm easting", "itm_e", "itm_x", "x", "longitude", "lon", "long", "lng"),
    "y": ("northing", "itm northing", "itm_n", "itm_y", "y", "latitude", "lat"),
    "dwellings": ("dwellings", "homes", "units", "no of units", "residential units"),
    "first_year": ("first_year", "start year", "from", "year"),
    "last_year": ("last_year", "end year", "to", "year"),
    "likelihood": ("likelihood", "probability"),
}
MOST_DWELLINGS = 100_000


def read_sites(path: Path) -> tuple[pd.DataFrame, Sheet]:
    """`site, place, shape` (in ITM), `dwellings, first_year, last_year, likelihood`, indexed by the file's rows."""
    if path.suffix.lower() in LAYER_SUFFIXES:
        sheet, shapes = read_layer(path)
    else:
        sheet = read_sheet(path, [name for names in HEADERS.values() for name in names])
        sheet = without_totals(sheet, [sheet.find(*HEADERS[name]) for name in ("place", "x")])
        shapes = _points(sheet)
    text = {
        name: sheet.cells[column] if (column := sheet.find(*HEADERS[name])) else ""
        for name in ("site", "place", "county")
    }
    sites = pd.DataFrame(text | {"shape": shapes}, sheet.cells.index)
    in_county = (sites["place"] != "") & (sites["county"] != "")
    sites["place"] = sites["place"].mask(in_county, sites["place"] + ", " + sites.pop("county"))
    for row in sites.index[sites["shape"].isna() & (sites["place"] == "")]:
        raise sheet.error(
            row, None, "has neither a place nor coordinates (easting and northing, or longitude and latitude)"
        )

    limits = {
        "dwellings": (0, MOST_DWELLINGS),
        "first_year": (FIRST_YEAR, LAST_YEAR),
        "last_year": (FIRST_YEAR, LAST_YEAR),
    }
    for name, (low, high) in limits.items():
        column = sheet.column(*HEADERS[name])
        values = sheet.numbers([column], whole=True)[column]
        sheet.refuse(~values.between(low, high), f"is not a number from {low} to {high}")
        sites[name] = values.astype(int)
    sheet.refuse((sites["last_year"] < sites["first_year"]).rename(column), "is before the first year")
    return sites.assign(likelihood=sheet.fractions(*HEADERS["likelihood"])), sheet


def _points(sheet: Sheet) -> np.ndarray:
    if not (sheet.find(*HEADERS["x"]) or sheet.find(*HEADERS["y"])):
        return np.full(len(sheet.cells), None)
    columns = [sheet.column(*HEADERS[axis]) for axis in "xy"]
    xy = sheet.with_decimals(columns).numbers(columns)
    sheet.refuse(
        xy.isna() & xy.notna().any(axis=1).to_numpy()[:, None], "stands where a coordinate is needed"
    )
    given, degrees = xy.notna().all(axis=1).to_numpy(), (xy.abs() <= 90).all(axis=1).to_numpy()
    points = np.where(given, shapely.points(xy.fillna(0).to_numpy()), np.array(None))
    near = degrees & xy.iloc[:, 0].between(-12, -4).to_numpy() & xy.iloc[:, 1].between(50, 57).to_numpy()
    points[near] = in_itm(points[near], "EPSG:4326")
    for row in xy.index[given & ~shapely.intersects(points, IRELAND)]:
        raise sheet.error(
            row,
            columns[0],
            "{:.10g}, {:.10g} is not in Ireland. Give ITM metres (not Irish Grid), or longitude (below zero) and "
            "latitude".format(*xy.loc[row]),
        )
    return points
