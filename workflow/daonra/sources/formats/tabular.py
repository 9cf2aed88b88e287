"""Read a user's table in any ordinary form: delimited text in any dialect, or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from daonra.core.errors import DaonraError, unknown
from daonra.io.atomic import PathLike
from daonra.io.text import read_text
from daonra.sources.cso.labels import is_total
from daonra.sources.formats.pages import Page, Rows, page_of, table_under
from daonra.sources.formats.sheet import Sheet, key
from daonra.sources.formats.workbooks import OLD_EXCEL, ZIP, read_workbook
from daonra.sources.locate import MAX_FILE_BYTES

_ROWS_BEFORE_HEADER = 60
_DELIMITERS = ",;\t|"

# What `is_header` gives for a year. A row of data holds years too, so they count for little, and never alone.
YEARLY = "yearly"
IsHeader = Callable[[str], object]
IsWhole = Callable[[list[str]], bool]

csv.field_size_limit(MAX_FILE_BYTES)  # one cell may hold a polygon


def read_table(
    path: PathLike, columns: Mapping[str, type], optional: Iterable[str] = (), named_by: str | None = None
) -> tuple[pd.DataFrame, Sheet]:
    """The named columns as `str`, `int` or `float`, indexed by the file's row numbers, and their sheet.

    An `int` column may have no gaps; a `float` column has NaN in them. Other columns are ignored, and so
    are rows that the column `named_by` calls a total.
    `sheet.error(row, column, cause)` words a complaint about a value.
    """
    sheet = read_sheet(path, columns)
    if named_by:
        sheet = sheet.rows(~sheet.cells[sheet.column(named_by)].map(is_total).astype(bool))
    table = pd.DataFrame(index=sheet.cells.index)
    for name, kind in columns.items():
        if (column := sheet.find(name) if name in optional else sheet.column(name)) is None:
            continue
        if kind is str:
            table[name] = sheet.cells[column].astype(str)
            continue
        values = sheet.numbers([column], whole=kind is int)[column]
        if kind is int:
            sheet.refuse(values.isna(), "stands where a number is needed")
        table[name] = values.astype(kind)
    return table, sheet


def read_sheet(
    path: PathLike,
    expected: Iterable[str] | IsHeader,
    name: str | None = None,
    is_whole: IsWhole | None = None,
) -> Sheet:
    """The table under the row that has most of the expected headers, without titles, blank rows or notes.

    `name` chooses a workbook's sheet. `is_whole` tells from its headers whether a sheet could be the table.
    """
    path = Path(path)
    names = [] if callable(expected) else list(expected)
    keys = set(map(key, names))
    is_header = expected if callable(expected) else lambda cell: key(cell) in keys
    others: list[str] = []
    if (start := opening(path)).startswith((ZIP, OLD_EXCEL)):
        try:
            page, others = _choose(list(map(page_of, read_workbook(path, start))), is_header, name, is_whole)
        except DaonraError as error:
            raise DaonraError(f"{path}: {error}") from error
        mark = "."
    elif name:
        raise DaonraError(f"{path}: has no sheets, so none is called '{name}'")
    else:
        rows, mark = _text_rows(path, is_header)
        page = Page(rows, list(range(1, len(rows) + 1)))
    matches, header = _header(page.rows, is_header)
    if not matches:
        wanted = f"the columns {', '.join(names[:12])}" if names else "this table's columns"
        raise DaonraError(f"{path}: no row near the top names {wanted}")
    sheet = table_under(Sheet(str(path), pd.DataFrame(), mark or None), page, header)
    for other in others:
        sheet.warn([], None, other)
    return sheet


def opening(path: Path) -> bytes:
    """The first bytes of a file that is there, not empty and not too large."""
    if not path.is_file():
        raise DaonraError(f"{path}: {'is not a file' if path.exists() else 'no such file'}")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise DaonraError(f"{path}: is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    try:
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise DaonraError(f"{path}: cannot be read: {error.strerror}") from error
    if not start:
        raise DaonraError(f"{path}: is empty")
    if b"urn:schemas-microsoft-com:office" in start:
        raise DaonraError(f"{path}: is a workbook in the form of XML or a web page; save it as .xlsx or CSV")
    if re.match(rb"\W*<(!doctype|html|head|body|\?xml)", start, re.IGNORECASE) and not is_map_markup(start):
        raise DaonraError(f"{path}: is a web page, not data")
    if start.startswith(b"version https://git-lfs"):
        raise DaonraError(f"{path}: is a Git LFS pointer, not data; run `git lfs pull`")
    return start


def is_map_markup(start: bytes) -> bool:
    """KML or GML."""
    return bool(re.match(rb"\W*<", start) and re.search(rb"<kml\b|opengis\.net/(gml|kml)", start))


def _header(rows: Iterable[list[str]], is_header: IsHeader) -> tuple[int, int]:
    """How many expected headers the best of the first rows has, and its position."""
    top = islice(rows, _ROWS_BEFORE_HEADER)
    counts = []
    for row in top:
        found = [each for cell in set(row) if 0 < len(cell) < 80 and (each := is_header(cell))]
        named = sum(each != YEARLY for each in found)
        counts.append(named and named + min(len(found) - named, 2))
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def splitter(text: str, is_header: IsHeader) -> tuple[Callable[..., Any], str, int]:
    """What makes a reader of the text's rows, their delimiter, and the header's place among them."""

    def split(delimiter: str, end: int | None = None, strict: bool = False) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text[:end]), delimiter=delimiter, skipinitialspace=True, strict=strict)

    headers = {delimiter: _header(split(delimiter, 100_000), is_header) for delimiter in _DELIMITERS}
    delimiter = max(headers, key=lambda each: headers[each][0])
    return partial(split, delimiter), delimiter, headers[delimiter][1]


def _text_rows(path: Path, is_header: IsHeader) -> tuple[Rows, str]:
    """The rows, and the decimal mark that goes with the delimiter, if one does."""
    split, delimiter, _ = splitter(text := read_text(path, has_names=True), is_header)
    rows: Rows = []
    try:
        rows.extend(split(strict=True))
    except csv.Error as error:
        # A space after a closing quote is harmless; a quote left open swallows the rows below it.
        if text.count('"') % 2 or "expected after" not in str(error):
            raise DaonraError(f"{path}, row {len(rows) + 1}: a quotation mark is never closed") from error
        rows = list(split())
    return rows, "." if delimiter == "," else ""


def _choose(
    pages: list[Page], is_header: IsHeader, name: str | None, is_whole: IsWhole | None
) -> tuple[Page, list[str]]:
    """The sheet that holds the table, and a warning for each other one that looks like it."""
    named = {page.grid.name: page for page in pages if page.grid}
    if name:
        return named[choose_name("sheet", name, named)], []
    if "Unpivoted" in named:  # PxStat's workbooks hold the same data twice
        return named["Unpivoted"], []
    headers = {each: _header(page.rows, is_header) for each, page in named.items()}
    scores = {each: score for each, (score, row) in headers.items() if score and named[each].rows[row + 1 :]}
    shown = [page.grid.name for page in pages if page.grid and not page.grid.is_hidden]
    best = [
        each for each in shown if is_whole and each in scores and is_whole(named[each].rows[headers[each][1]])
    ]
    most = max((scores.get(each, 0) for each in shown), default=0)
    best = best or [each for each in shown if scores.get(each) == most]
    if len(best) > 1:
        remedy = "put them on one, or name one under `sheet` in the config" if is_whole else "keep one"
        raise DaonraError(f"the sheets '{best[0]}' and '{best[1]}' both hold this table; {remedy}")
    if not best:
        return max(
            map(named.__getitem__, shown),
            key=lambda page: _header(page.rows, is_header),
            default=Page([], []),
        ), []
    return named[best[0]], [
        f"the {'hidden ' * (each not in shown)}sheet '{each}' has columns like those of '{best[0]}', and is not read."
        for each, score in scores.items()
        if each != best[0] and score >= max(2, scores[best[0]] / 2)
    ]


def choose_name(kind: str, name: str, names: Iterable[str]) -> str:
    """The one that is meant, in any case."""
    if alike := [each for each in names if each == name] or [
        each for each in names if key(each) == key(name)
    ]:
        return alike[0]
    raise DaonraError(unknown(kind, name, names))
