"""Read a PxStat table, in any of its forms, as one checked row a value in a fixed order."""

import re
from collections.abc import Iterable
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.core.categories import BASE_YEAR
from daonra.core.geography import STATE
from daonra.sources.cso.labels import OLDEST, SKIP, Band
from daonra.sources.cso.layouts import LAYOUTS, Dimension, Layout
from daonra.sources.formats.cubes import read_cube
from daonra.sources.formats.sheet import Sheet, describe, key, quoted
from daonra.sources.store import Sources

# Each value keeps its place in the file until every check has passed.
_PLACE = ["row", "column"]
_SIGNED = ["net", "net_migration", "natural_increase", "change"]


def read_pxstat(name: str, path: Path) -> tuple[pd.DataFrame, str | None]:
    """The table, and its release if the file states one."""
    layout = LAYOUTS[name]
    headers = "|".join(["^(value|unit|statistic.*)$", *(dimension.header for dimension in layout.dimensions)])
    sheet = read_cube(path, lambda cell: re.search(headers, key(cell)))
    values = _long_form(sheet, layout)
    keys = [column for dimension in layout.dimensions for column in _key_columns(dimension)]
    sheet.refuse_repeats(values.set_index("row")[keys])
    _check_ranges(sheet, layout, values, name)
    if layout.ages:
        values = _without_overlaps(sheet, layout, values)
    _check_whole(sheet, layout, values, keys)
    table = values.drop(columns=_PLACE)
    if "citizenship" in keys:
        table = _add_up(table.replace({"citizenship": {"EU14": "EU", "EU13": "EU"}}), keys, "citizenship")
    if layout.counts and "statistic" not in keys:
        table = _with_totals(table, layout, keys)
    if any(dimension.columns == ("age",) for dimension in layout.dimensions):
        table = table.rename(columns={"age_from": "age"}).drop(columns="age_to")
    if name == "FY006A":
        table = table[table["year"] == BASE_YEAR].drop(columns="year")
    if table.empty:
        raise sheet.error(None, None, f"has no values for {BASE_YEAR}")
    table = table.sort_values(list(table.columns[:-1]), ignore_index=True)
    return table.rename(columns={"value": layout.value}), sheet.release


def _key_columns(dimension: Dimension) -> tuple[str, ...]:
    return ("age_from", "age_to") if dimension.columns == ("age",) else dimension.columns


def _find(sheet: Sheet, dimension: Dimension) -> str | None:
    """The dimension's column of labels. A column of codes beside it can have much the same header."""
    candidates = [column for column in sheet.cells if re.search(dimension.header, key(column))]

    def understood(column: str) -> tuple[float, int]:
        distinct = sheet.cells[column].unique()
        share = np.mean([dimension.read(label) is not None for label in distinct])
        return float(share), max(map(len, distinct))

    best = max(candidates, key=understood, default=None)
    only_codes = best and sheet.cells[best].str.fullmatch(r"[A-Z]+\d\w*").all() and not understood(best)[0]
    return None if only_codes else best


def _long_form(sheet: Sheet, layout: Layout) -> pd.DataFrame:
    """The wanted values with their keys and places, whether the file has one column of values or many."""
    found = {dimension: _find(sheet, dimension) for dimension in layout.dimensions}
    across, value_columns = _value_columns(sheet, layout, found)
    if lacking := [d.name for d, column in found.items() if not column and d != across and d.default is None]:
        raise sheet.error(None, None, f"has no column for {lacking[0]}; is it the right table?")
    sheet = _without_total_rows(sheet, found)
    codes = pd.DataFrame(index=sheet.cells.index)
    for dimension, column in found.items():
        what = f"a known {dimension.name}"
        codes[dimension.name] = sheet.labels(column, dimension.read, what) if column else dimension.default
    sheet = sheet.rows((codes != SKIP).all(axis=1))
    if sheet.cells.empty:
        raise sheet.error(None, None, "has none of the rows that the model reads; is it the right table?")
    scale = _scale(sheet, layout)
    whole = layout.counts and not layout.thousands and bool((scale == 1).all())
    numbers = sheet.numbers(list(value_columns), in_percent=layout.highest > 1, whole=whole)
    parts = []
    for column, code in value_columns.items():
        part = codes.loc[sheet.cells.index].assign(value=numbers[column], scale=scale, column=column)
        parts.append(part.assign(**{across.name: [code] * len(part)}) if across else part)
    long = pd.concat(parts).rename_axis("row").reset_index()
    if "statistic" in long:
        long.loc[long["statistic"].str.endswith("_rate"), "scale"] = 1
    keys = [pd.DataFrame(long[d.name].tolist(), columns=_key_columns(d)) for d in found if d.columns]
    # 32.3 thousand is not quite 32,300 in binary.
    value = long["value"].where(long["scale"] == 1, (long["value"] * long["scale"]).round(6))
    return pd.concat([*keys, value, long[_PLACE]], axis=1)


def _value_columns(
    sheet: Sheet, layout: Layout, found: dict[Dimension, str | None]
) -> tuple[Dimension | None, dict[str, object]]:
    """The dimension that runs across the columns of a pivoted table, and its code in each."""
    if column := sheet.find("VALUE", layout.value):
        return None, {column: None}
    spare = [column for column in sheet.cells if column not in found.values()]
    absent = [dimension for dimension, column in found.items() if not column]
    for dimension in sorted(absent, key=lambda dimension: dimension.default is not None):
        codes = {column: dimension.read(column) for column in spare}
        if wanted := {column: code for column, code in codes.items() if code not in (None, SKIP)}:
            return dimension, wanted
    return None, {sheet.column("VALUE"): None}


def _without_total_rows(sheet: Sheet, found: dict[Dimension, str | None]) -> Sheet:
    """Drop a spreadsheet's own sum: a row that says "Total" and has no other label."""
    labelled = sheet.cells[[column for column in found.values() if column]]
    sparse = sheet.cells[(labelled != "").sum(axis=1) <= 1]
    totals = [row for row, *cells in sparse.itertuples() if {"total", "grandtotal"} & set(map(key, cells))]
    return sheet.rows(~sheet.cells.index.isin(totals))


def _scale(sheet: Sheet, layout: Layout) -> pd.Series:
    usual = 1000 if layout.thousands else 1
    if not layout.counts or not (column := sheet.find("UNIT", "UNITS")):
        return pd.Series(usual, sheet.cells.index)

    def read(unit: str) -> int | None:
        if re.search("thousand|^0+s?$|^1000", key(unit)):
            return 1000
        if re.search("^(number|no$|persons?|people|percent|rate)", key(unit)) or unit == "%":
            return 1
        return None if key(unit) else usual

    return sheet.labels(column, read, "a known unit (Number or Thousand)").astype(int)


def _refuse(sheet: Sheet, values: pd.DataFrame, wrong: pd.Series, cause: str) -> None:
    if wrong.any():
        first = values[wrong].iloc[0]
        cell = sheet.cells.at[first["row"], first["column"]]
        keys = _in_words(first.drop(["value", *_PLACE]).to_dict())
        raise sheet.error(
            first["row"], first["column"], f"{quoted(cell) if cell else 'a blank'} {cause} ({keys})"
        )


def _in_words(keys: dict[str, object]) -> str:
    if "age_from" in keys:
        low, high = keys.pop("age_from"), keys.pop("age_to")
        keys["age"] = low if low == high else f"{low}+" if high == OLDEST else f"{low}-{high}"
    return describe(keys)


def _check_ranges(sheet: Sheet, layout: Layout, values: pd.DataFrame, name: str) -> None:
    value = values["value"]
    kind = next((values[c] for c in ("flow", "component", "statistic") if c in values), None)
    if kind is None:
        kind = pd.Series("emigrants" if name == "PEA23" else "", values.index)
    _refuse(sheet, values, (value < 0) & ~kind.isin(_SIGNED), "is negative")
    _refuse(sheet, values, (value > 100) & kind.str.endswith("_rate"), "is above 100 percent")
    if len(leaving := values[kind == "emigrants"]):
        _refuse(sheet, leaving, leaving["value"] > _residents(leaving), "is more emigrants than people")
    unit = " people; is the unit right?" if layout.counts else ", the most that this rate can be"
    _refuse(sheet, values, value.abs() > layout.highest, f"is above {layout.highest:,}{unit}")
    if name == "VSA104" and 0 < value.max() < 1:
        raise sheet.error(None, values["column"].iloc[0], "rates must be per 1,000 women, not per woman")


def _residents(groups: pd.DataFrame) -> np.ndarray:
    """The people of each row's sex and ages in the bundled tables, in whole five-year bands."""
    people = Sources().resource("population_by_region_2022")
    whole = {"sex": "T", "age_from": 0, "age_to": OLDEST}
    groups = groups.assign(**{name: value for name, value in whole.items() if name not in groups})
    sex, low, high = (groups[[name]].to_numpy() for name in whole)
    within = (people["age_to"].to_numpy() >= low) & (people["age_from"].to_numpy() <= high)
    return (within & ((people["sex"].to_numpy() == sex) | (sex == "T"))) @ people["population"].to_numpy()


def _without_overlaps(sheet: Sheet, layout: Layout, values: pd.DataFrame) -> pd.DataFrame:
    """Keep the finest run of age bands that leaves no gap. The rest are subtotals."""
    assert layout.ages
    youngest, oldest = layout.ages
    bands = sorted(set(zip(values["age_from"], values["age_to"], strict=True)))
    if any(dimension.columns == ("age",) for dimension in layout.dimensions):
        bands = [(low, high) for low, high in bands if low == high or (high == OLDEST and low >= 85)]
    runs: dict[int, list[Band]] = {youngest: []}  # by the first age that a run leaves uncovered
    for low, high in bands:
        if low in runs and len(runs[low]) >= len(runs.get(high + 1, [])):
            runs[high + 1] = [*runs[low], (low, high)]
    finest = max(runs, key=lambda age: (len(runs[age]), age))
    if finest <= max([oldest, *(low for low, _ in bands)]):
        raise sheet.error(None, None, f"has no row for age {finest}")
    return values[pd.MultiIndex.from_frame(values[["age_from", "age_to"]]).isin(runs[finest])]


def _check_whole(sheet: Sheet, layout: Layout, values: pd.DataFrame, keys: list[str]) -> None:
    """In the year that the model starts from, every category must be there and have a value."""
    start = values[values["year"] == layout.whole_in]
    if start.empty:
        return
    _refuse(sheet, start, start["value"].isna(), "stands where the model needs a value")
    axes = []
    for dimension in layout.dimensions:
        if dimension.required:
            (column,) = dimension.columns
            state_only = not layout.counts and set(start[column]) == {STATE}
            axes.append(pd.DataFrame({column: [STATE] if state_only else dimension.required}))
        elif columns := list(_key_columns(dimension)):
            axes.append((values if "age_from" in columns else start)[columns].drop_duplicates())
    expected = reduce(lambda left, right: left.merge(right, how="cross"), axes)
    absent = expected.merge(start, how="left", on=keys).query("row.isna()")
    if len(absent):
        raise sheet.error(None, None, f"has no row for {_in_words(absent.iloc[0][keys].to_dict())}")


def _add_up(table: pd.DataFrame, keys: list[str], over: str, parts: Iterable[str] = ()) -> pd.DataFrame:
    """Sum the rows that share their keys. A sum that lacks one of its parts is missing."""
    sums = table.groupby(keys)["value"].agg(["sum", "count"]).reset_index()
    needed = len(list(parts)) or np.where(sums[over] == "EU", 2, 1)
    return sums[keys].assign(value=sums["sum"].where(sums["count"] == needed).round(6))


def _with_totals(table: pd.DataFrame, layout: Layout, keys: list[str]) -> pd.DataFrame:
    """Add both sexes and the State where the file leaves them out."""
    for dimension in layout.dimensions:
        column = next(iter(dimension.columns), "")
        if total := {"sex": "T", "region": STATE, "authority": STATE}.get(column):
            parts = dimension.required or ("F", "M")
            sums = _add_up(table[table[column].isin(parts)].assign(**{column: total}), keys, column, parts)
            table = pd.concat([table, sums]).drop_duplicates(keys)
    return table
