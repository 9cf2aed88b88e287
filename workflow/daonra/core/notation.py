"""Numbers as people write them: either decimal mark, grouped digits, percent signs."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

MISSING = {"", ".", "..", "...", "-", "–", "*", ":", "na", "n/a", "#n/a", "nan", "null", "none"}
_PATTERNS = {
    mark: re.compile(
        rf"([+-]?)([1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d*)(?:[{mark}](\d*))?(e[+-]?\d{{1,3}})? ?(%?)",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def read_number(cell: str, mark: str, *, in_percent: bool = False) -> float | None:
    """The cell's value with this decimal mark; NaN if it says that there is none; None if it is no number.

    "12%" is 0.12, or 12 in a column of percentages.
    """
    if cell.isdigit() and cell.isascii() and len(cell) < 16:  # most are, and the pattern is slow
        return float(cell)
    cell = cell.lower()
    if cell in MISSING:
        return math.nan
    found = _PATTERNS[mark].fullmatch(cell.replace("−", "-").replace("–", "-"))
    if not found or not (found[2] or found[3]):
        return None
    digits = re.sub(r"\D", "", found[2])
    if found[4] and digits != found[2]:  # nobody groups the digits of 1.100E+03
        return None
    number = f"{found[1]}{digits}.{found[3] or 0}{found[4] or ''}"
    value = float(Decimal(number) / 100) if found[5] and not in_percent else float(number)
    return value + 0.0 if math.isfinite(value) else None


def _readings(cells: Iterable[str]) -> Iterable[tuple[str, float | None, float | None]]:
    marked = (cell for cell in cells if ("." in cell or "," in cell) and cell not in MISSING)
    return ((cell, read_number(cell, "."), read_number(cell, ",")) for cell in marked)


def proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most cells show, going by those that can be read in one way only."""
    votes = Counter(
        "." if comma is None else ","
        for _, point, comma in _readings(cells)
        if (point is None) != (comma is None)
    )
    return max(".,", key=lambda mark: votes[mark]) if votes else None


def ambiguous(cells: Iterable[str]) -> list[str]:
    """Cells such as 1,234, whose value depends on the decimal mark."""
    return [cell for cell, point, comma in _readings(cells) if None not in (point, comma) and point != comma]


def mark_of_counts(cells: list[str]) -> str | None:
    """The decimal mark of whole numbers that are ambiguous: what they hold must group thousands."""
    doubtful = ambiguous(cells)
    if all("," in cell for cell in doubtful):
        return "."
    # A lone 1.234 among numbers such as 5678 is a fraction, and 12.000 may be twelve.
    ungrouped = any(re.fullmatch(r"\d{4,}", cell) for cell in cells)
    if ungrouped or any("," in cell for cell in doubtful) or all(cell.endswith(".000") for cell in cells):
        return None
    return ","
