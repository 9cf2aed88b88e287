"""Read a user's table in any ordinary form: delimited text in any dialect, or an Excel workbook."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from daonra.core.errors import DaonraError
from daonra.io.atomic import PathLike
from daonra.io.text import read_text
from daonra.sources.cso.labels import is_total
from daonra.sources.formats.sheet import Sheet, key
from daonra.sources.locate import MAX_FILE_BYTES

MAX_CELLS = 50_000_000
_ROWS_BEFORE_HEADER = 60
_DELIMITERS = ",;\t|"
_NOTE = re.compile(r"#|©|\*|(source|note|footnote|last updated)s?\b", re.IGNORECASE)

Rows = list[list[str]]
IsHeader = Callable[[str], object]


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


def read_sheet(path: PathLike, expected: Iterable[str] | IsHeader) -> Sheet:
    """The table under the row that has most of the expected headers, without titles, blank rows or notes."""
    path = Path(path)
    names = [] if callable(expected) else list(expected)
    keys = set(map(key, names))
    is_header = expected if callable(expected) else lambda cell: key(cell) in keys
    start = opening(path)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise DaonraError(f"{path}: is an old or password-protected Excel file; save it as .xlsx or CSV")
    if start.startswith(b"PK\x03\x04"):
        rows, mark = _workbook_rows(path, is_header), "."
    else:
        rows, mark = _text_rows(path, is_header)
    matches, header = _header(rows, is_header)
    if not matches:
        wanted = f"the columns {', '.join(names[:12])}" if names else "this table's columns"
        raise DaonraError(f"{path}: no row near the top names {wanted}")
    return Sheet(str(path), _cells(path, rows, header), mark or None)


def without_totals(sheet: Sheet, places: Iterable[str | None]) -> Sheet:
    """A row that only begins like a total, as All Saints' School does, stays if one of these columns locates it."""
    labels = sheet.cells.apply(lambda row: next(filter(None, row), ""), axis=1)
    where = sheet.cells[[column for column in places if column]]
    located = where.map(lambda cell: cell and not is_total(cell)).astype(bool).any(axis=1)
    is_sum = labels.map(key).str.fullmatch("(grand|sub)?totals?|sum")
    kept = sheet.rows(~(is_sum | (labels.map(is_total).astype(bool) & ~located)))
    if kept.cells.empty:
        raise sheet.error(None, None, "has no rows but totals")
    return kept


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
    if re.match(rb"\W*<(!doctype|html|head|body|\?xml)", start, re.IGNORECASE):
        raise DaonraError(f"{path}: is a web page, not data")
    if start.startswith(b"version https://git-lfs"):
        raise DaonraError(f"{path}: is a Git LFS pointer, not data; run `git lfs pull`")
    return start


def tidy(cell: str) -> str:
    """A cell without stray space, or the guards that keep it text in a spreadsheet."""
    cell = " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "").split())
    guarded = re.fullmatch(r"""="(.*)"|'([-+=@\d][^']*)""", cell)
    return (guarded[1] or guarded[2] or "") if guarded else cell


def _header(rows: Iterable[list[str]], is_header: IsHeader) -> tuple[int, int]:
    """How many expected headers the best of the first rows has, and its position."""
    top = islice(rows, _ROWS_BEFORE_HEADER)
    counts = [sum(bool(is_header(cell)) for cell in set(row) if 0 < len(cell) < 80) for row in top]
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


def _workbook_rows(path: Path, is_header: IsHeader) -> Rows:
    sheets = _read_workbook(path)
    scores = {name: _header(rows, is_header)[0] for name, rows in sheets.items()}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if "Unpivoted" in best:  # PxStat's workbooks hold the same data twice
        return sheets["Unpivoted"]
    if len(best) > 1 and scores[best[0]]:
        raise DaonraError(f"{path}: the sheets '{best[0]}' and '{best[1]}' both hold this table; keep one")
    return sheets[best[0]] if best else []


def _read_workbook(path: Path) -> dict[str, Rows]:
    import openpyxl  # slow to import, and seldom needed

    sheets: dict[str, Rows] = {}
    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > MAX_FILE_BYTES:
                raise DaonraError(f"{path}: unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB")
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs state them wrongly
                    sheets[sheet.title] = [[cell_text(value) for value in row] for row in sheet.values]
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError) as error:
        raise DaonraError(f"{path}: is damaged or not an .xlsx workbook; save it as .xlsx or CSV") from error
    return sheets


def cell_text(value: object) -> str:
    """A typed value as a cell whose reading does not depend on guessing the decimal mark."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    text = repr(value).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _cells(path: Path, rows: Rows, header: int) -> pd.DataFrame:
    numbered = [(n, row) for n, row in enumerate(rows[header:], header + 1) if any(map(str.strip, row))]
    width = max(len(row) for _, row in numbered)
    if width * len(numbered) > MAX_CELLS:
        raise DaonraError(f"{path}: has more than the limit of {MAX_CELLS:,} cells")
    flat = [cell for _, row in numbered for cell in row + [""] * (width - len(row))]
    codes, distinct = pd.factorize(np.array(flat, object))
    grid = np.array([tidy(cell) for cell in distinct], object)[codes].reshape(-1, width)
    names, body, numbers = grid[0], grid[1:], np.array([n for n, _ in numbered[1:]], int)
    keep = _data_rows(names, body, numbers)
    body, numbers, named = body[keep], numbers[keep], names != ""
    if not len(body):
        raise DaonraError(f"{path}: has no rows under its header")
    if (spilt := (body[:, len(rows[header]) :] != "").any(axis=1)).any():
        raise DaonraError(
            f"{path}, row {numbers[spilt.argmax()]}: has more cells than the header; "
            "is there a comma in a number or name without quotation marks?"
        )
    columns: list[str] = []
    for name in names[named]:
        while name in columns:
            name += "'"  # distinct as a label, the same as a key
        columns.append(name)
    return pd.DataFrame(body[:, named], numbers, columns, dtype=object)


def _data_rows(names: np.ndarray, body: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Which rows are data: not the header again, a comment, or a line of notes at the foot."""
    filled = body != ""
    first = body[np.arange(len(body)), filled.argmax(axis=1)]
    alone = filled.sum(axis=1) <= 1
    keep = ~(body == names).all(axis=1) & np.array([not cell.startswith("# ") for cell in first], bool)
    if (names != "").sum() == 1:
        return keep
    for row in np.flatnonzero(alone).tolist():
        keep[row] &= not _NOTE.match(first[row])
    # Under the last full row, notes start at a blank line or at words such as "Source".
    foot = np.flatnonzero(~alone & keep).max(initial=-1) + 1
    for row in range(max(foot, 1), len(body)):
        if not keep[row] or numbers[row] > numbers[row - 1] + 1 or first[row].count(" ") > 3:
            keep[row:] = False
    return keep
