"""Sets of people as a bit for each row, which is an eighth as much to read as a mask."""

from collections.abc import Callable

import numpy as np

from daonra.core.compiled import inline, kernel
from daonra.engine.intrinsics import WORD, between, lowest_bit


def packed(mask: np.ndarray) -> np.ndarray:
    """With a spare word at the end, so that a pass may read a word from any row."""
    words, bits = np.zeros(len(mask) // WORD + 2, np.uint64), np.packbits(mask, bitorder="little")
    words.view(np.uint8)[: len(bits)] = bits
    return words


def unpacked(words: np.ndarray, size: int) -> np.ndarray:
    return np.unpackbits(words.view(np.uint8), count=size, bitorder="little").view(bool)


def narrow(words: np.ndarray, column: np.ndarray, test: Callable[[np.ndarray], np.ndarray]) -> None:
    """Leave only those whose value passes the test. The column must be one of the store's, which are padded."""
    if column.itemsize > 1:
        words &= packed(test(column))
        return
    passes = test(np.arange(256).astype(column.dtype))
    edges = np.flatnonzero(np.diff(passes, prepend=False, append=False)).reshape(-1, 2)
    _narrow(words, as_codes(column), edges - (0, 1))


def rows_in(words: np.ndarray) -> np.ndarray:
    rows = np.empty(np.bitwise_count(words).sum(), np.int64)
    _list_rows(words, rows)
    return rows


def as_codes(column: np.ndarray) -> np.ndarray:
    """One type for every column, so that a pass is compiled once."""
    view = np.asarray(column).view(np.uint8 if column.itemsize == 1 else column.dtype)
    view.flags.writeable = False
    return view


@inline
def word_from(words: np.ndarray, row: np.int64) -> np.uint64:
    """The bits of this row and the 63 after it."""
    at, shift = np.uint64(row >> 6), np.uint64(row & 63)
    return words[at] >> shift | words[at + np.uint64(1)] << np.uint64(1) << (np.uint64(63) - shift)


@inline
def list_bits(word: np.uint64, first: np.int64, rows: np.ndarray, found: np.uint64) -> np.uint64:
    """Write the rows of a word's set bits after those already found. Returns how many there now are."""
    while word:
        rows[found] = first + lowest_bit(word)
        found += np.uint64(1)
        word &= word - np.uint64(1)
    return found


@kernel
def _list_rows(words: np.ndarray, rows: np.ndarray) -> None:
    found = np.uint64(0)
    for at in range(len(words)):
        found = list_bits(words[at], np.int64(at * WORD), rows, found)


@kernel
def _narrow(words: np.ndarray, codes: np.ndarray, ranges: np.ndarray) -> None:
    for at in range((len(codes) + WORD - 1) // WORD):
        kept = np.uint64(0)
        for each in range(len(ranges)):
            kept |= between(codes, at * WORD, ranges[each, 0], ranges[each, 1])
        words[at] &= kept
