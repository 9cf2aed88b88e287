"""A page of cells as a spreadsheet shows it, before any header is looked for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache

from daonra.core.errors import DaonraError

MAX_CELLS = 50_000_000
UNSAVED = "\u2063"  # an invisible mark after a formula that has no stored value, which text may look like
_LITERAL = re.compile(
    r'"[^"]*"|\\.|[_*].|\[[^\]]*\]'
)  # what a number format shows as it stands, or not at all


@dataclass
class Grid:
    """Rows and columns count from 1. Only cells with content are held, so stray formats cost no memory."""

    name: str
    is_hidden: bool = False
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows, columns
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)

    def put(self, row: int, column: int, text: str) -> None:
        if text.strip():
            self.cells.setdefault(row, {})[column] = text

    def columns(self) -> list[int]:
        used = sorted(set().union(*self.cells.values()))
        if len(used) * len(self.cells) > MAX_CELLS:
            raise DaonraError(f"has more than the limit of {MAX_CELLS:,} cells")
        return used

    def unmerge(self) -> Iterator[list[tuple[int, int]]]:
        """Copy each merged value into the cells that it covers, and give those. A title is not copied."""
        used = self.columns()
        for rows, columns in self.merged:
            first = self.cells.get(rows[0], {})
            if columns[0] in first and (len(first) > 1 or len(columns) == 1):
                filled = (row for row in min(rows, self.cells, key=len) if row in rows and row in self.cells)
                covered = [(row, column) for row in filled for column in used if column in columns]
                for row, column in covered:
                    self.cells[row][column] = first[columns[0]]
                yield covered


def cell_text(value: object) -> str:
    """A typed value as a cell whose reading does not depend on guessing the decimal mark."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    text = repr(value).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def number_text(value: float, number_format: str) -> str:
    """With the percent sign or leading zeros that its format shows, but not rounded as it may be."""
    if "%" in _symbols(number_format):
        return cell_text(float(Decimal(f"{value:.15g}") * 100)) + "%"
    # Excel shows 15 digits, and beyond them lies the noise of its arithmetic: 110.00000000000001.
    text = cell_text(shown if (shown := float(f"{value:.15g}")).is_integer() else value)
    if "%" in number_format:
        return text + "%"
    return text.zfill(len(number_format)) if re.fullmatch("0+", number_format) else text


def is_date(number_format: str) -> bool:
    return "y" in (symbols := _symbols(number_format)) or "d" in symbols


def date_text(value: date) -> str:
    return value.isoformat()[:10]


@cache
def _symbols(number_format: str) -> str:
    return _LITERAL.sub("", number_format).split(";")[0].lower().replace("standard", "")
