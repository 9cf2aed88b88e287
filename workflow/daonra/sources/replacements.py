"""Read a user's replacement for a table in resources/, inferring what it may hold from the bundled one."""

import logging
import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from daonra.core import geography
from daonra.sources.cso import labels
from daonra.sources.formats.sheet import Sheet, describe, key
from daonra.sources.formats.tabular import read_sheet
from daonra.sources.plausible import check_shares, check_values

log = logging.getLogger(__name__)

_NUMBERED_KEY = re.compile(r"(.*_)?(year|quarter|age|size)(_from|_to)?")
_FREE_TEXT = re.compile(r"(.*_)?(notes?|basis|source|description|comment|meaning|label)")
_SPELLINGS: dict[str, Callable[[str], object]] = {
    "sex": labels.sex,
    "authority": geography.find_authority,
    "county": geography.find_county,
    "region": geography.find_region,
}
# Parameters that a user's table from an earlier release may still hold.
RETIRED = {"living_alone_age_spread": "those who live alone now follow the census's ages"}


def read_replacement(path: Path, bundled: pd.DataFrame) -> pd.DataFrame:
    """The user's table in the bundled one's columns, types, spellings and row order."""
    sheet = read_sheet(path, list(bundled.columns))
    headers = {name: _header(sheet, name) for name in bundled}
    keys = key_columns(bundled)
    sheet = sheet.rows(~_total_rows(sheet, bundled, headers, keys))
    if keys == ["name"]:
        for name in RETIRED.keys() & set(sheet.cells[headers["name"]]):
            log.warning("%s: %s is no longer used: %s.", path, name, RETIRED[name])
        sheet = sheet.rows(~sheet.cells[headers["name"]].isin(RETIRED))
    table = pd.DataFrame({name: _column(sheet, headers[name], bundled[name], name in keys) for name in keys})
    table = table.reindex(sheet.cells.index)
    usual = _matching_rows(sheet, table, bundled, headers) if keys else None
    for name in bundled.columns.drop(keys):
        table[name] = _column(sheet, headers[name], bundled[name], is_key=False)
        may_lack = bundled[name].isna().any() and (usual is None or usual[name].isna())
        gaps = table[name].isna() & ~pd.Series(may_lack, table.index)
        sheet.refuse(gaps.rename(headers[name]), "stands where a value is needed")
        if _is_number(bundled[name]):
            check_values(sheet, table[name].rename(headers[name]), bundled[name], _names(table, keys), usual)
    check_shares(sheet, table, bundled, keys, headers)
    if usual is not None:
        table = table.loc[table.assign(_order=usual["_order"]).sort_values(["_order", *keys]).index]
    table = table[bundled.columns].astype(bundled.dtypes).reset_index(drop=True)
    return table if keys else _in_bundled_order(table, bundled)


def _in_bundled_order(table: pd.DataFrame, bundled: pd.DataFrame) -> pd.DataFrame:
    """For a table without keys, such as a list of pairs: the rows that it shares first, then the others."""
    known = bundled.drop_duplicates().assign(_order=lambda rows: range(len(rows)))
    ordered = table.merge(known, how="left").sort_values(["_order", *bundled.columns])
    return ordered[bundled.columns].reset_index(drop=True)


def key_columns(bundled: pd.DataFrame) -> list[str]:
    """The leading columns of labels, years and ages that tell the rows apart. Empty if no such run does."""
    keys: list[str] = []
    for name in bundled.columns[:-1]:
        counts_up = name == bundled.columns[0] and bundled[name].dtype.kind == "i"
        if _is_number(bundled[name]) and not (counts_up or _NUMBERED_KEY.fullmatch(name)):
            continue
        if keys and not bundled.duplicated(keys).any() and not _ends_band(name, keys):
            break
        keys.append(name)
    if not keys or bundled.duplicated(keys).any():
        return []
    # In a mapping, with no numbers, the labels that need not be keys are what a user would change.
    for name in keys[:-1] if bundled.select_dtypes("number").empty else ():
        if not bundled.duplicated(rest := [other for other in keys if other != name]).any():
            keys = rest
    return keys


def _ends_band(name: str, keys: list[str]) -> bool:
    return name.endswith("_to") and name.removesuffix("_to") + "_from" in keys


def _is_number(column: pd.Series) -> bool:
    return column.dtype.kind in "if"


def _names(table: pd.DataFrame, keys: list[str]) -> pd.Series | None:
    """In a list of parameters, each row's name: there it is the row, not the column, that has a unit."""
    return table[keys[0]] if keys in (["name"], ["parameter"]) else None


def _header(sheet: Sheet, name: str) -> str:
    county = geography.find_county(name)
    spellings = [column for column in sheet.cells if county and geography.find_county(column) == county]
    return sheet.column(name, *spellings)


def _vocabulary(usual: pd.Series) -> Callable[[str], str | None]:
    """A reader that gives a label's bundled spelling."""
    known = set(usual.dropna())
    by_key = {key(label): label for label in sorted(known) if key(label)}
    finders = [find for find in _SPELLINGS.values() if len(known & set(map(find, known))) > len(known) / 2]
    state = next((label for label in sorted(known) if key(label) in ("state", "ireland")), None)

    def read(label: str) -> str | None:
        if label in known or (not label and usual.isna().any()):
            return label
        spellings = [by_key.get(key(label)), *(find(label) for find in finders)]
        spellings.append(state if labels.is_total(label) else None)
        return next((str(spelling) for spelling in spellings if spelling in known), None)

    return read


def _total_rows(sheet: Sheet, bundled: pd.DataFrame, headers: dict[str, str], keys: list[str]) -> pd.Series:
    totals = pd.Series(False, sheet.cells.index)
    for name in keys or bundled.columns[:1]:
        read = _vocabulary(bundled[name].astype(str))
        cells = sheet.cells[headers[name]]
        totals |= cells.isin(
            [label for label in cells.unique() if labels.is_total(label) and not read(label)]
        )
    return totals


def _column(sheet: Sheet, header: str, usual: pd.Series, is_key: bool) -> pd.Series:
    name = str(usual.name)
    if _is_number(usual):
        # Counts with gaps are stored as floats.
        whole = usual.dtype.kind == "i" or (usual.hasnans and usual.max() > 1000 and not (usual % 1).any())
        values = sheet.numbers([header], whole=whole, in_percent="percent" in name)[header]
        if is_key and not usual.isna().any():
            sheet.refuse(values.isna(), "stands where a number is needed")
        return values.astype(usual.dtype) if is_key else values
    if usual.dtype.kind == "b":
        truth = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
        return sheet.labels(header, lambda cell: truth.get(cell.lower()), "true or false")
    read, known = _vocabulary(usual), sorted(set(usual.dropna()))
    if not is_key and _FREE_TEXT.fullmatch(name):
        text = sheet.cells[header].map(lambda cell: read(cell) or cell)
    else:
        text = sheet.labels(header, read, f"one of {', '.join(known[:12])}" + ", ..." * (len(known) > 12))
    return text.where(text != "").astype(usual.dtype)


def _matching_rows(
    sheet: Sheet, keys: pd.DataFrame, bundled: pd.DataFrame, headers: dict[str, str]
) -> pd.DataFrame:
    """The bundled row for each of the user's rows, and its position. None may be absent."""
    names = list(keys.columns)
    sheet.refuse_repeats(keys)
    ages = [name for name in names if _is_number(bundled[name]) and not re.search("year|quarter", name)]
    if ages:
        known = pd.MultiIndex.from_frame(keys[ages]).isin(pd.MultiIndex.from_frame(bundled[ages]))
        if not known.all():
            row = keys.index[~known][0]
            cause = (
                f"{describe(keys.loc[row, ages])} is not in the bundled table, whose groups the model needs"
            )
            raise sheet.error(row, headers[ages[0]], cause)
    usual = keys.merge(bundled.assign(_order=range(len(bundled))), how="left", on=names).set_axis(keys.index)
    if len(absent := bundled.drop(index=usual["_order"].dropna().astype(int))):
        others = f" (nor for {len(absent) - 1:,} more)" if len(absent) > 1 else ""
        raise sheet.error(
            None, None, f"has no row for {describe(absent[names].astype(object).iloc[0])}{others}"
        )
    return usual
