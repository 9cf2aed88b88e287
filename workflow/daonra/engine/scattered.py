"""Read and write many scattered rows of a column. NumPy waits for each from memory; this asks for them ahead."""

from typing import Any

import numpy as np

from daonra.core.compiled import kernel
from daonra.engine.intrinsics import AHEAD, prefetch

MANY = 512  # rows


class Scattered(np.ndarray):
    """It behaves as any array does. Its parts, and sums or tests on it, are plain arrays."""

    def __getitem__(self, key: Any) -> Any:
        plain = np.asarray(self)
        return gathered(plain, key) if self._suits(key) else plain[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        plain = np.asarray(self)
        if not (self._suits(key) and self.flags.writeable):
            plain[key] = value
            return
        values = np.empty(key.shape, self.dtype)
        values[...] = value
        if not _scatter(*_laid_out(plain, key), _as_words(values).ravel()):
            plain[key] = value  # for NumPy's own error

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else array

    def _suits(self, key: Any) -> bool:
        is_rows = isinstance(key, np.ndarray) and key.dtype.kind == "i" and key.size >= MANY
        is_column = self.ndim == 1 and self.dtype.kind in "biuf" and self.itemsize <= min(8, self.strides[0])
        return is_rows and is_column


def gathered(column: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The same as `column[rows]`."""
    values = np.empty(rows.shape, column.dtype)
    words, step, listed = _laid_out(column, rows)
    words.flags.writeable = False
    return values if _gather(words, step, listed, _as_words(values).ravel()) else column[rows]


def as_rows(rows: np.ndarray) -> np.ndarray:
    """One type for every list of rows, so that a pass is compiled once."""
    return np.require(rows, np.int64, ["C_CONTIGUOUS", "WRITEABLE", "ENSUREARRAY"])


def _as_words(values: np.ndarray) -> np.ndarray:
    """One type for each width, so that little is compiled. Records stay records."""
    return values.view(values.dtype if values.dtype.names else f"u{values.itemsize}")


def _laid_out(column: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, int, np.ndarray]:
    """A field of records becomes every nth word of the memory that it spans."""
    words, step = _as_words(column), max(column.strides[0] // column.itemsize, 1)
    if step > 1:
        words = np.lib.stride_tricks.as_strided(words, [(len(words) - 1) * step + 1], [words.itemsize])
    return words, step, as_rows(rows).ravel()


@kernel
def _gather(words: np.ndarray, step: int, rows: np.ndarray, values: np.ndarray) -> bool:
    """False if a row is out of range. As in NumPy, one below zero counts from the end."""
    length, most = (len(words) + step - 1) // step, np.uint64(max(len(rows) - AHEAD, 0))
    for i in range(np.uint64(len(rows))):
        if i < most:
            prefetch(words, rows[i + np.uint64(AHEAD)] * step)
        row = np.uint64(rows[i])
        if row >= np.uint64(length):
            row += np.uint64(length)
            if not -length <= rows[i] < 0:
                return False
        values[i] = words[row * np.uint64(step)]
    return True


@kernel
def _scatter(words: np.ndarray, step: int, rows: np.ndarray, values: np.ndarray) -> bool:
    """False, with nothing written, if a row is out of range."""
    length, last, wrong = (len(words) + step - 1) // step, len(rows) - 1, False
    for i in range(len(rows)):
        wrong |= (rows[i] < -length) | (rows[i] >= length)
    for i in range(0 if wrong else len(rows)):
        prefetch(words, rows[np.uint64(min(i + AHEAD, last))] * step)
        words[np.uint64((rows[i] + (length & rows[i] >> 63)) * step)] = values[i]
    return not wrong
