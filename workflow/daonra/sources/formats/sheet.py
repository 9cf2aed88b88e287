"""A table as its file has it: cells of text that know their row and column, for exact error messages."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from daonra.core import notation
from daonra.core.errors import WARNING_PREFIX, DaonraError
from daonra.core.geography import plain

log = logging.getLogger(__name__)

_NO_FRACTION = "is not from 0 to 1, or from 0% to 100%"


def key(text: str) -> str:
    """A header or label reduced to its letters and digits, for comparing spellings."""
    return plain(text).replace(" ", "")


def quoted(cell: object) -> str:
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


@dataclass(frozen=True)
class Sheet:
    """`cells` has the file's headers as columns and its row numbers as index."""

    origin: str
    cells: pd.DataFrame
    usual_mark: str | None = "."
    release: str | None = None
    row_word: str = "row"

    def rows(self, keep: Any) -> "Sheet":
        return replace(self, cells=self.cells.loc[keep])

    def error(self, row: object, column: str | None, cause: str) -> DaonraError:
        places = [self.origin, row is not None and f"{self.row_word} {row}", column and f"column {column}"]
        return DaonraError(f"{', '.join(place for place in places if place)}: {cause}")

    def refuse(self, wrong: pd.Series | pd.DataFrame, cause: str) -> None:
        """Raise for the first cell that `wrong` marks. A Series is named after its column."""
        marks = pd.DataFrame(wrong)
        if len(found := np.argwhere(marks.to_numpy(bool))):
            row, column = marks.index[found[0, 0]], marks.columns[found[0, 1]]
            cell = self.cells.at[row, column]
            others = f" (and {len(found) - 1:,} more like it)" if len(found) > 1 else ""
            raise self.error(row, column, f"{quoted(cell) if cell else 'a blank'} {cause}{others}")

    def refuse_repeats(self, keys: pd.DataFrame, column: str | None = None) -> None:
        """Raise if two rows have the same keys. `keys` is indexed by row number."""
        if (repeated := keys.duplicated().to_numpy()).any():
            again = keys.iloc[repeated.argmax()]
            first = keys.index[(keys.astype(str) == again.astype(str)).all(axis=1).argmax()]
            raise self.error(again.name, column, f"repeats {self.row_word} {first} ({describe(again)})")

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        columns: dict[str, list[str]] = {}
        for column in self.cells.columns:
            columns.setdefault(key(column), []).append(column)
        return columns

    def find(self, *names: str) -> str | None:
        """The header of the first of these columns that the file has, whatever its case and punctuation."""
        for name in names:
            if columns := self._by_key.get(key(name)):
                if not all(self.cells[other].equals(self.cells[columns[0]]) for other in columns[1:]):
                    raise self.error(None, columns[0], "occurs twice, with different contents")
                return columns[0]
        return None

    def column(self, *names: str) -> str:
        if (column := self.find(*names)) is None:
            found = ", ".join(self.cells.columns[:12]) + ", ..." * (self.cells.shape[1] > 12)
            raise self.error(None, None, f"has no column {' or '.join(names)}; it has {found}")
        return column

    def labels(self, column: str, read: Callable[[str], Any], what: str) -> pd.Series:
        """A column through `read`, which gives None for a label that is not `what`."""
        codes, labels = pd.factorize(self.cells[column])
        values = pd.Series([read(label) for label in labels], dtype=object)
        values = values.iloc[codes].set_axis(self.cells.index).rename(column)
        self.refuse(values.isna(), f"is not {what}")
        return values

    def numbers(
        self, columns: Sequence[str], *, whole: bool = False, in_percent: bool = False, strict: bool = True
    ) -> pd.DataFrame:
        """Columns as floats, NaN where a value is blank or suppressed (or, unless strict, unreadable)."""
        block = self.cells[list(columns)]
        codes, distinct = pd.factorize(block.to_numpy().ravel())
        cells = list(distinct)
        mark = self._decimal_mark(block, cells, whole)
        read = [notation.read_number(cell, mark, in_percent=in_percent) for cell in cells]

        def spread(values: np.ndarray) -> pd.DataFrame:
            return pd.DataFrame(values[codes].reshape(block.shape), block.index, block.columns)

        values = spread(np.array(read, float))
        if strict:
            hint = " in a file with decimal commas" if mark == "," else ""
            self.refuse(spread(np.array([value is None for value in read], bool)), f"is not a number{hint}")
        if strict and whole:
            self.refuse(values % 1 > 0, "is not a whole number")
            self.refuse(values.abs() > 2**53, "is too large")
        return values

    def fractions(self, *names: str) -> pd.Series:
        """An optional column, in percent if a cell or the header says so or all are above 1. A blank is 1."""
        if (column := self.find(*names)) is None:
            for alike in (header for header in self.cells if any(key(name) in key(header) for name in names)):
                log.warning(
                    "%s%s",
                    WARNING_PREFIX,
                    self.error(None, alike, f"is not read; to use it, name it {names[0]}"),
                )
            return pd.Series(1.0, self.cells.index)
        cells = self.cells[column]
        values = self.with_decimals([column]).numbers([column], in_percent=True)[column]
        self.refuse(
            values.isna() & (cells != ""), "is not a number; give one, or leave the cell empty for 100%"
        )
        in_percent = cells.str.contains("%") | ("%" in column)
        if (values[~in_percent] > 1).any():
            self.refuse(values > 100, _NO_FRACTION)
            doubtful = ~in_percent & (values > 0) & (values <= 1)
            self.refuse(
                doubtful, "may be a fraction or a percentage, as others are above 1; write % after each"
            )
            in_percent[:] = True
        values = values.mask(in_percent, values / 100).fillna(1)
        self.refuse(~values.between(0, 1), _NO_FRACTION)
        return values

    def with_decimals(self, columns: Sequence[str]) -> "Sheet":
        """For columns that hold no value from 1,000 to 99,999, so that the mark in 6.667 must be the decimal one."""
        doubtful = notation.ambiguous(pd.unique(self.cells[list(columns)].to_numpy().ravel()))
        found = doubtful and re.search(r"(?<!\d)\d\d?([.,])", doubtful[0])
        return replace(self, usual_mark=found[1]) if found else self

    def _decimal_mark(self, block: pd.DataFrame, cells: list[str], whole: bool) -> str:
        if mark := notation.proven_mark(cells):
            return mark
        if not (doubtful := notation.ambiguous(cells)):
            return "."
        mark = notation.mark_of_counts(cells) if whole else None
        mark = mark or notation.proven_mark(pd.unique(self.cells.to_numpy().ravel())) or self.usual_mark
        if mark is None:
            self.refuse(block == doubtful[0], "may be a decimal or thousands; save without digit grouping")
        return mark or "."


def describe(keys: Any) -> str:
    """A row's keys in words, such as "sex F, age 5"."""
    return ", ".join(f"{name} {value}" for name, value in keys.items())
