"""Cut the table from the page that it stands on, among titles, comments and notes."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from daonra.sources.formats.grid import MAX_CELLS, Grid
from daonra.sources.formats.sheet import Sheet

_NOTE = re.compile(r"#|©|\*|(source|note|footnote|last updated)s?\b", re.IGNORECASE)

Rows = list[list[str]]


@dataclass
class Page:
    """Rows of text, and the numbers that the file gives them and their columns."""

    rows: Rows
    numbers: list[int]
    columns: list[int] = field(default_factory=list)
    grid: Grid | None = None
    merged: list[list[tuple[int, int]]] = field(default_factory=list)


def page_of(grid: Grid) -> Page:
    merged, columns, numbers = list(grid.unmerge()), grid.columns(), sorted(grid.cells)
    rows = [[grid.cells[number].get(column, "") for column in columns] for number in numbers]
    return Page(rows, numbers, columns, grid, merged)


def tidy(cell: str) -> str:
    """A cell without stray space, or the guards that keep it text in a spreadsheet."""
    cell = " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "").split())
    guarded = re.fullmatch(r"""="(.*)"|'([-+=@\d][^']*)""", cell)
    return (guarded[1] or guarded[2] or "") if guarded else cell


def table_under(sheet: Sheet, page: Page, header: int) -> Sheet:
    below = zip(page.numbers[header:], page.rows[header:], strict=True)
    numbered = [(number, row) for number, row in below if any(map(str.strip, row))]
    width = max(len(row) for _, row in numbered)
    if width * len(numbered) > MAX_CELLS:
        raise sheet.error(None, None, f"has more than the limit of {MAX_CELLS:,} cells")
    flat = [cell for _, row in numbered for cell in row + [""] * (width - len(row))]
    codes, distinct = pd.factorize(np.array(flat, object))
    text = np.array([tidy(cell) for cell in distinct], object)[codes].reshape(-1, width)
    names, body, numbers = text[0], text[1:], np.array([number for number, _ in numbered[1:]], int)
    comments = _comments(sheet, names, body, numbers) if page.grid is None else np.zeros(len(body), bool)
    keep = _data_rows(names, body, numbers, comments)
    body, numbers = body[keep], numbers[keep]
    if not len(body):
        raise sheet.error(None, None, "has no rows under its header")
    if (spilt := (body[:, len(page.rows[header]) :] != "").any(axis=1)).any():
        with sheet.gathering() as listing:
            for row in numbers[spilt]:
                cause = "has more cells than the header; is there a comma in a number or name without quotation marks?"
                listing.fault(row, None, cause)
    # A header that is merged across several columns is the first one's.
    wide = {cell for cells in page.merged for cell in cells if cell[1] != cells[0][1]}
    names[[at for at, column in enumerate(page.columns) if (page.numbers[header], column) in wide]] = ""
    columns: dict[int, str] = {}
    for at in np.flatnonzero(names != "").tolist():
        name = names[at]
        while name in columns.values():
            name += "'"  # distinct as a label, the same as a key
        columns[at] = name
    cells = pd.DataFrame(body[:, list(columns)], numbers, list(columns.values()), dtype=object)
    sheet = replace(sheet, cells=cells)
    return (
        _as_shown(sheet, page, {page.columns[at]: name for at, name in columns.items()})
        if page.grid
        else sheet
    )


def _as_shown(sheet: Sheet, page: Page, headers: dict[int, str]) -> Sheet:
    """What a spreadsheet shows of the table's cells besides their values."""
    assert page.grid
    rows = set(sheet.cells.index)
    marked = {
        "hidden or filtered out": page.grid.hidden_rows,
        "struck through": {row for row, column in page.grid.struck if column in page.grid.cells.get(row, ())},
    }
    for how, numbers in marked.items():
        if numbers & rows:
            sheet.warn(numbers & rows, None, f"{how}, but read all the same. Delete what should not count.")
    merged: dict[tuple[int, str], int] = {}
    for cells in page.merged:
        inside = [(row, headers[column]) for row, column in cells if row in rows and column in headers]
        merged |= dict.fromkeys(inside, len(inside))
    hidden = {name for column, name in headers.items() if column in page.grid.hidden_columns}
    return replace(sheet, merged=merged, hidden_columns=hidden)


def _comments(sheet: Sheet, names: np.ndarray, body: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """The lines of a text file that begin "# ", unless that is how it writes its references."""
    filled = body != ""
    first = body[np.arange(len(body)), filled.argmax(axis=1)]
    marked = np.array([cell.startswith("# ") for cell in first], bool)
    is_full = filled.sum(axis=1) > max(1, (names != "").sum() / 2)
    if marked.all():
        return ~is_full
    for at in np.flatnonzero(marked & is_full).tolist():
        marked[at] = not re.fullmatch(r"# \d+\w?", first[at])
    if (marked & is_full).any():
        sheet.warn(numbers[marked & is_full], None, "left out as a comment, for beginning with '# '.")
    return marked


def _data_rows(names: np.ndarray, body: np.ndarray, numbers: np.ndarray, comments: np.ndarray) -> np.ndarray:
    """Which rows are data: not the header again, a comment, or a line of notes at the foot."""
    filled = body != ""
    first = body[np.arange(len(body)), filled.argmax(axis=1)]
    alone = filled.sum(axis=1) <= 1
    keep = ~(body == names).all(axis=1) & ~comments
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
