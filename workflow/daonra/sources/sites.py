"""A planner's list of sites, as a spreadsheet or a GIS layer."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from daonra.config.own_files import SitesFile
from daonra.config.trajectory import FIRST_YEAR, LAST_YEAR
from daonra.core.years import read_years
from daonra.sources.formats.layers import IRELAND, in_itm
from daonra.sources.formats.sheet import Sheet, key
from daonra.sources.formats.tabular import YEARLY
from daonra.sources.own_files import Layout, OwnTable, read_own
from daonra.sources.totals import without_totals

# Each column under the headers that it may have.
HEADERS = {
    "site": (
        "site",
        "site name",
        "name",
        "site ref",
        "reference",
        "ref",
        "planning reference",
        "planning ref",
    ),
    "place": ("place", "area_id"),
    "ed": ("ed", "electoral division", "ed name", "ed_guid", "ed_id"),
    "town": ("town", "settlement"),
    "county": ("county", "authority", "local authority", "planning authority"),
    "easting": ("easting", "itm easting", "itm_e", "itm_x", "x"),
    "northing": ("northing", "itm northing", "itm_n", "itm_y", "y"),
    "longitude": ("longitude", "lon", "long", "lng"),
    "latitude": ("latitude", "lat"),
    "wkt": ("wkt", "geometry", "geom", "wkt_geom"),
    "dwellings": ("dwellings", "homes", "units", "no of units", "residential units"),
    "first_year": ("first_year", "start year", "from"),
    "last_year": ("last_year", "end year", "to"),
    "year": ("year",),
    "likelihood": ("likelihood", "probability"),
}
NAMES = ("place", "ed", "town")  # the first that a row has locates it
AXES = (("easting", "northing"), ("longitude", "latitude"))
LOCATIONS = (*NAMES, "easting", "longitude", "wkt")
LAYOUT = Layout(
    HEADERS,
    needs=[("dwellings", YEARLY), ("year", "first_year", YEARLY), (*LOCATIONS, "county")],
    stands_for=lambda header: YEARLY if _years_of(header) else None,
)
MOST_DWELLINGS = 100_000


def open_sites(given: SitesFile) -> OwnTable:
    """Without its totals, and the headings between its rows."""
    table = read_own(given, LAYOUT)
    sheet, columns = table.sheet, table.columns
    counted = list(_yearly_columns(table)) or [table.needed("dwellings")]
    if table.shapes is None:
        table.needed(*LOCATIONS, "county")
        own = {name: header for name, header in columns.items() if header != f"values.{name}"}
        labels = [own[name] for name in ("site", *NAMES, "county", "year", "first_year") if name in own]
        amounts = sheet.numbers(counted, whole=True, strict=False).sum(axis=1)
        sheet = without_totals(sheet, labels, [own[name] for name in LOCATIONS if name in own], amounts)
        sheet = _without_headings(sheet, counted, [f"values.{name}" for name in given.values])
    table.warn_of_unread("likelihood", HEADERS["likelihood"])
    for name in ("dwellings", "likelihood"):
        for other in sheet.cells.columns.difference(list(columns.values())):
            if name in columns and name not in given.columns and key(other) in map(key, HEADERS[name]):
                sheet.warn(
                    [], other, f"is not read, since {columns[name]} is. Choose under `columns` in the config."
                )
    return replace(table, sheet=sheet)


def read_sites(table: OwnTable) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sites, and their phases. Both are indexed by the file's rows, and complete only if the sheet has no faults.

    A site has `site, place, ed, town, county, shape` (in ITM) and `likelihood`.
    A phase has `dwellings`, `first_year` and `last_year`. Dwellings below zero are demolished.
    """
    sites = pd.DataFrame({name: table.text(name) for name in ("site", *NAMES, "county")})
    sites["shape"] = _shapes(table, is_named=(sites[[*NAMES, "county"]] != "").any(axis=1))
    phases = _by_column(table, yearly) if (yearly := _yearly_columns(table)) else _by_row(table)
    read = {*table.columns.values(), *yearly}
    dated = [
        each for each in table.sheet.cells if each not in read and re.search(r"(?<!\d)20\d\d(?!\d)", each)
    ]
    if unread := dated if yearly else [each for each in dated if _years_of(each)]:
        why = "they name no one year or span" if yearly else "the file has dwellings and years too"
        table.sheet.warn([], None, f"the columns {', '.join(unread)} are not read, since {why}.")
    return sites.assign(likelihood=table.sheet.fractions(table.columns.get("likelihood"))), phases


def _without_headings(sheet: Sheet, counted: list[str], from_config: list[str]) -> Sheet:
    cells = sheet.cells.drop(columns=from_config, errors="ignore")
    headings = cells.ne("").sum(axis=1).eq(1) & sheet.cells[counted].eq("").all(axis=1)
    if headings.any() and not headings.all():
        sheet.warn(
            cells.index[headings], None, "left out as a heading, for it has one cell and no dwellings."
        )
        return sheet.rows(~headings)
    return sheet


def _years_of(header: str) -> range | None:
    years = read_years(header)
    return years if years and years[0] >= FIRST_YEAR and years[-1] <= LAST_YEAR else None


def _yearly_columns(table: OwnTable) -> dict[str, range]:
    """Those with the dwellings of a year or span each, unless the rows have their own years."""
    if "dwellings" in table.columns and {"year", "first_year"} & set(table.columns):
        return {}
    free = [header for header in table.sheet.cells if header not in table.columns.values()]
    return {header: years for header in free if (years := _years_of(header))}


def _dwellings(sheet: Sheet, columns: list[str]) -> pd.DataFrame:
    """A number that is merged over several cells is theirs together."""
    values = sheet.numbers(list(map(sheet.in_use, columns)), whole=True)
    sheet.refuse(values.abs() > MOST_DWELLINGS, f"is not a number from -{MOST_DWELLINGS} to {MOST_DWELLINGS}")
    sheet.refuse(sheet.cells[columns].map(lambda cell: "%" in cell), "is not a number of dwellings")
    for (row, column), cells in sheet.merged.items():
        if column in columns and row in values.index:
            values.loc[row, column] /= cells
    return values


def _by_row(table: OwnTable) -> pd.DataFrame:
    sheet, column = table.sheet, table.needed("dwellings")
    phases = _dwellings(sheet, [column]).set_axis(["dwellings"], axis=1)
    sheet.refuse(phases["dwellings"].isna().rename(column), "stands where a number is needed")
    for name, end in (("first_year", 0), ("last_year", -1)):
        column = table.needed(name, "year")
        years = sheet.labels(
            column, _years_of, f"a year from {FIRST_YEAR} to {LAST_YEAR}, such as 2028 or 2027/28"
        )
        phases[name] = [each[end] if isinstance(each, range) else np.nan for each in years]
    sheet.refuse((phases["last_year"] < phases["first_year"]).rename(column), "is before the first year")
    return phases


def _by_column(table: OwnTable, yearly: dict[str, range]) -> pd.DataFrame:
    sheet = table.sheet
    taken: dict[int, str] = {}
    for column, years in yearly.items():
        for year in years:
            if taken.setdefault(year, column) != column:
                raise sheet.error(
                    None, None, f"the columns {taken[year]} and {column} both hold {year}; keep one"
                )
    for name in table.columns.keys() & {"year", "first_year", "last_year"}:
        sheet.warn([], table.columns[name], "is not read, since the file has a column for each year.")
    values = _dwellings(sheet, list(yearly))
    sheet.refuse(
        values.isna() & ~sheet.cells[list(yearly)].isin(["", "-", "–"]),
        "is not a number; leave it empty for none",
    )
    if total := table.columns.get("dwellings") or sheet.find(
        "total", "total units", "total homes", "total dwellings"
    ):
        stated = sheet.numbers([total], whole=True, strict=False)[total]
        if (differs := (stated - values.sum(axis=1)).abs() > 0.5).any():
            sheet.warn(
                stated.index[differs], total, "is not the sum of the years' columns, which are what is read."
            )
    phases = pd.concat(
        pd.DataFrame({"dwellings": values[column].fillna(0), "first_year": years[0], "last_year": years[-1]})
        for column, years in yearly.items()
    )
    is_empty = phases["dwellings"].eq(0)
    return phases[~is_empty | is_empty.groupby(level=0).transform("all")]


def _shapes(table: OwnTable, is_named: pd.Series) -> pd.Series:
    """A layer's own; else the row's coordinates; else, for a site that names no place, its outline as text."""
    sheet = table.sheet
    shapes = pd.Series(None, sheet.cells.index, object) if table.shapes is None else table.shapes.copy()
    halves = pd.DataFrame(index=shapes.index)
    for axes in AXES:
        if shapes.isna().any() and any(axis in table.columns for axis in axes):
            columns, lacking = [table.needed(axis) for axis in axes], sheet.rows(shapes.isna())
            xy = lacking.with_decimals(columns).numbers(columns)
            shapes = shapes.combine_first(_points(lacking, xy.dropna()))
            halves[columns] = (xy.isna() & xy.notna().any(axis=1).to_numpy()[:, None]).reindex(
                shapes.index, fill_value=False
            )
    if "wkt" in table.columns:
        has_no_place = pd.concat(map(table.text, NAMES), axis=1).eq("").all(axis=1)
        text = table.text("wkt")[shapes.isna() & has_no_place & (table.text("wkt") != "")]
        outlines = pd.Series(shapely.from_wkt(text.to_numpy(object), on_invalid="ignore"), text.index, object)
        sheet.refuse(outlines.isna().rename(text.name), "is not a shape in WKT")
        shapes = shapes.combine_first(_in_ireland(sheet, outlines.dropna(), str(text.name)))
    halves = halves[shapes.isna()]
    sheet.refuse(halves[~is_named[halves.index]], "stands where a coordinate is needed")
    if len(rows := halves.index[halves.any(axis=1) & is_named[halves.index]]):
        sheet.warn(rows, None, "only one coordinate is given, so the site goes by the name of its place.")
    blamed = {row for row, _ in sheet.faults or ()}
    for row in shapes.index[shapes.isna() & ~is_named].difference(list(blamed)):
        sheet.fault(
            row, None, "has neither a place nor coordinates (easting and northing, or longitude and latitude)"
        )
    return shapes.astype(object).where(shapes.notna(), None)


def _points(sheet: Sheet, xy: pd.DataFrame) -> pd.Series:
    xy = xy[xy.ne(0).any(axis=1)]  # a GIS writes 0, 0 for none
    return _in_ireland(sheet, pd.Series(shapely.points(xy.to_numpy(float)), xy.index, object), xy.columns[0])


def _in_ireland(sheet: Sheet, shapes: pd.Series, column: str) -> pd.Series:
    """From ITM or degrees."""
    own = shapely.force_2d(shapes.to_numpy(object))
    in_degrees = shapely.within(shapely.envelope(own), shapely.box(-12, 50, -4, 57))
    own[in_degrees] = in_itm(own[in_degrees], "EPSG:4326")
    inside = shapely.intersects(shapely.envelope(own), IRELAND)
    for row, (x, y, *_) in zip(shapes.index[~inside], shapely.bounds(own[~inside]), strict=True):
        sheet.fault(
            row,
            column,
            f"{x:.10g}, {y:.10g} is not in Ireland. Give ITM metres (not Irish Grid), "
            "or longitude (below zero) and latitude",
        )
    return pd.Series(own, shapes.index, object)[inside]
