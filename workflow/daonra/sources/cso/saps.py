"""Read the census's Small Area Population Statistics (SAPS), and the lookup from ED to authority."""

import logging
import re
from pathlib import Path

import pandas as pd

from daonra.core.geography import AUTHORITIES, AUTHORITY_CODES, find_authority
from daonra.sources.cso.labels import is_total
from daonra.sources.cso.layouts import MOST_PEOPLE
from daonra.sources.formats.sheet import Sheet, key
from daonra.sources.formats.tabular import read_sheet

log = logging.getLogger(__name__)

_IDS = ("GUID", "ED_GUID", "GEOGID", "GEOGDESC")
_COUNT = re.compile(r"T(\d+)_(\d+)\w*", re.IGNORECASE)
# The tables that the model reads. A flaw in any other column only drops that column.
_MODELLED = re.compile(r"T(1_[12]|2_[13]|5_2|6_8|8_1|9_1|10_4|13_1|14_1)(?!\d)")
AGE_CODES = [*map(str, range(20)), *(f"{age}_{age + 4}" for age in range(20, 85, 5)), "GE_85"]
_POPULATION = "T1_1AGETT"
_TOTAL_TOLERANCE = 0.01
_CODE_OF_AUTHORITY = dict(zip(AUTHORITIES, AUTHORITY_CODES, strict=True))


def read_lookup(path: Path) -> pd.DataFrame:
    """Each ED's area_id, name, authority, name_irish and ed_id."""
    sheet = read_sheet(path, ["ED_GUID", "GUID", "AC", "ACShort", "ED_ENGLISH", "ED_GAEILGE", "ED_ID_STR"])
    sheet = sheet.rows(~_total_rows(sheet, [sheet.cells.columns[0], sheet.column("ED_GUID", "GUID")]))

    def text(name: str) -> pd.Series | str:
        return sheet.cells[column] if (column := sheet.find(name)) else ""

    lookup = pd.DataFrame({"area_id": _guids(sheet, sheet.column("ED_GUID", "GUID"))})
    lookup["name"] = text("ED_ENGLISH")
    column = sheet.column("AC", "ACShort", "authority")
    lookup["authority"] = sheet.labels(column, find_authority, "a local authority")
    lookup["name_irish"], lookup["ed_id"] = text("ED_GAEILGE"), text("ED_ID_STR")
    # Spreadsheets drop leading zeros and group digits. Merged EDs list their ids with slashes.
    ids = lookup["ed_id"].str.replace(r"[.,]0{1,2}$|[ ,.]", "", regex=True)
    lookup["ed_id"] = ids.str.replace(r"\d+", lambda digits: digits[0].zfill(6), regex=True)
    _check_authorities(sheet, lookup["authority"])
    return lookup.astype(str).sort_values("area_id", ignore_index=True)


def read_eds(path: Path, lookup: pd.DataFrame, lookup_name: str) -> pd.DataFrame:
    sheet, totals = _read(path)
    areas = pd.DataFrame({"area_id": _guids(sheet, sheet.column("GUID", "ED_GUID"))})
    areas["name"] = sheet.cells[column] if (column := sheet.find("GEOGDESC")) else ""
    counts = pd.concat([areas.astype(str), _counts(sheet, totals)], axis=1)
    known = counts["area_id"].isin(lookup["area_id"])
    sheet.refuse(~known.rename(sheet.column("GUID", "ED_GUID")), f"is not an ED in {lookup_name}")
    if len(absent := lookup[~lookup["area_id"].isin(counts["area_id"])]):
        first = absent.iloc[0]
        example = f"{first['name']} ({first['area_id']})"
        raise sheet.error(
            None, None, f"has no row for {len(absent):,} of the EDs in {lookup_name}: {example}"
        )
    counts = counts.sort_values("area_id", ignore_index=True)
    areas = lookup.assign(name=counts["name"].where(counts["name"] != "", lookup["name"]))
    return pd.concat([areas, counts.drop(columns=["area_id", "name"])], axis=1)


def read_authorities(path: Path) -> pd.DataFrame:
    sheet, totals = _read(path)

    def read(label: str) -> str | None:
        return find_authority(re.sub(r"^CTY31_", "", label, flags=re.IGNORECASE))

    columns = [column for name in ("GEOGID", "GEOGDESC") if (column := sheet.find(name))]
    columns = columns or [sheet.column("GEOGID", "GEOGDESC")]
    column = max(columns, key=lambda column: sheet.cells[column].map(read).notna().mean() > 0.5)
    names = sheet.labels(column, read, "a local authority")
    sheet.refuse_repeats(names.to_frame("authority"), column)
    _check_authorities(sheet, names)
    return _by_authority(names, _counts(sheet, totals))


def add_up_eds(eds: pd.DataFrame) -> pd.DataFrame:
    """The authority table, for a run that has the ED file alone."""
    sums = eds.filter(regex=r"^T\d").groupby(eds["authority"]).sum()
    return _by_authority(sums.index.to_series(), sums)


def _by_authority(names: pd.Series, counts: pd.DataFrame) -> pd.DataFrame:
    areas = pd.DataFrame({"area_id": names.map(_CODE_OF_AUTHORITY), "name": names, "authority": names})
    return pd.concat([areas.astype(str), counts], axis=1).sort_values("area_id", ignore_index=True)


def _read(path: Path) -> tuple[Sheet, Sheet]:
    """The areas' rows, and the total row if there is one."""
    ids = set(map(key, _IDS))
    sheet = read_sheet(path, lambda cell: key(cell) in ids or _COUNT.fullmatch(cell.strip()))
    totals = _total_rows(sheet, [column for name in _IDS if (column := sheet.find(name))])
    return sheet.rows(~totals), sheet.rows(totals)


def _total_rows(sheet: Sheet, columns: list[str]) -> pd.Series:
    """Rows whose labels all say "total" or the like. An ED called Ireland still has its GUID."""
    labels = sheet.cells[list(dict.fromkeys(columns))]
    total, blank = labels.map(is_total), labels == ""
    return total.any(axis=1) & ((total | blank).all(axis=1) | (labels.map(key) == "ie0").any(axis=1))


def _guids(sheet: Sheet, column: str) -> pd.Series:
    def read(label: str) -> str | None:
        found = re.fullmatch(r"(.{8})(.{4})(.{4})(.{4})(.{12})", key(label))
        return "-".join(found.groups()) if found else label.lower() or None

    guids = sheet.labels(column, read, "an ED's GUID")
    sheet.refuse_repeats(guids.to_frame("ED"), column)
    return guids


def _check_authorities(sheet: Sheet, names: pd.Series) -> None:
    if absent := sorted(set(AUTHORITIES) - set(names)):
        raise sheet.error(None, None, f"has no row for {', '.join(absent)}")


def _in_order(code: str) -> list[str]:
    return [part.zfill(4) if part.isdigit() else part for part in re.split(r"(\d+)", code)]


def _counts(sheet: Sheet, totals: Sheet) -> pd.DataFrame:
    headers = {column.upper(): column for column in sheet.cells if _COUNT.fullmatch(column)}
    for code in (f"T1_1AGE{age}{sex}" for sex in "MF" for age in AGE_CODES):
        if code not in headers:
            raise sheet.error(None, None, f"has no column {code}; every age is needed for each sex")
    modelled = [sheet.column(code) for code in headers if _MODELLED.match(code)]
    counts = sheet.numbers(modelled, whole=True)
    sheet.refuse(counts.isna(), "stands where a count is needed; suppressed counts cannot be modelled")
    sheet.refuse(counts < 0, "is a negative count")
    sheet.refuse(counts > MOST_PEOPLE, "is more people than Ireland has")
    others = sheet.numbers(
        [c for c in headers.values() if not _MODELLED.match(c.upper())], whole=True, strict=False
    )
    sound = ((others >= 0) & (others <= MOST_PEOPLE) & (others % 1 == 0)).all()
    if not sound.all():
        log.info(
            "%s: left out, as unused and not all counts: %s", sheet.origin, ", ".join(sound.index[~sound])
        )
    counts = pd.concat([counts, others.loc[:, sound]], axis=1).rename(columns=str.upper)
    if _POPULATION in headers:
        _check_total(totals, headers[_POPULATION], counts[_POPULATION].sum())
    codes = sorted(counts, key=_in_order)
    return pd.DataFrame(counts[codes].to_numpy("int64"), counts.index, codes)


def _check_total(totals: Sheet, column: str, people: float) -> None:
    stated = totals.numbers([column], whole=True, strict=False)[column]
    wrong = (stated - people).abs() > _TOTAL_TOLERANCE * stated
    totals.refuse(
        wrong, f"is far from the {people:,.0f} people in the other rows; correct or delete this total"
    )
