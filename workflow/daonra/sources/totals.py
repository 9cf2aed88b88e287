"""Tell the totals and subtotals in a user's list from its sites and places."""

import logging
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.core.geography import find_authority, plain
from daonra.sources.cso.labels import is_total
from daonra.sources.formats.sheet import Sheet, spans

log = logging.getLogger(__name__)

_TOTAL = re.compile(r"\b(?:(?:grand|sub|overall) ?)?(?:totals?|sum|iomlan)\b")
_FILLER = re.compile(
    r"\b(?:for|of|in|all|the|no|net|\d+|phases?|sites?|homes|units|dwellings|town|county|co)\b"
)


def without_totals(
    sheet: Sheet, labels: Sequence[str], locations: Sequence[str], amounts: pd.Series | None = None
) -> Sheet:
    """`labels` are the columns that name a row, and `locations` those that place it.

    A total says "Total", alone or with a name that other rows have, as in Excel's "Naas Total". Other words, as in
    All Saints' School or Total Fitness, make a total only of a row that lies nowhere. So do amounts that add up.
    """
    cells = sheet.cells.map(lambda cell: plain(cell[:100]))
    first = cells.apply(lambda row: next(filter(None, row), ""), axis=1)
    names = pd.concat([first, cells[list(labels)]], axis=1)
    known = {
        "",
        "ireland",
        "state",
        *map(_rest, (cell for cell in pd.unique(cells.to_numpy().ravel()) if not _TOTAL.search(cell))),
    }

    def says_total(cell: str) -> bool:
        return bool(_TOTAL.search(cell) and (_rest(cell) in known or find_authority(_rest(cell))))

    hints = cells.map(lambda cell: bool(_TOTAL.search(cell))).any(axis=1)
    where = (
        cells[list(locations)]
        .map(lambda cell: bool(cell and not is_total(cell) and not says_total(cell)))
        .any(axis=1)
    )
    totals = names.map(says_total).any(axis=1) | (first.map(is_total).astype(bool) & ~where)
    if amounts is not None:
        for row in cells.index[totals & where]:
            # An amount that cannot be read, such as a formula with no stored value, is 0 here.
            if amounts[row] and not any(
                _rows_added(amounts[~totals], row, amounts[row], way) for way in (-1, 1)
            ):
                totals[row] = any(_TOTAL.search(cell) and not _rest(cell) for cell in names.loc[row])
                how = "left out as a total" if totals[row] else "read as a site, and not as a total"
                sheet.warn([row], None, f"is {how}. The rows beside it do not add up to it.")
        blanks = cells[list(labels)] == ""
        lacks_name = (blanks & ~blanks.shift(fill_value=True)).any(axis=1)  # that the row above has
        is_nameless = blanks.all(axis=1) & ~where
        for row in cells.index[~totals & (hints | lacks_name | is_nameless)]:
            added = _rows_added(amounts[~totals], row, amounts[row])
            is_said = cells.loc[row].map(says_total).any()  # in a column that is not read
            if (added and (is_nameless[row] or (hints[row] and not where[row]))) or (added > 1 and is_said):
                totals[row] = True
            elif added > 1:
                sheet.warn(
                    [row], None, "is read as a site, though it looks like the total of the rows above it."
                )
    if totals.all():
        raise sheet.error(None, None, "has no rows but totals")
    if totals.any():
        log.info("%s: left out as totals: %s %s.", sheet.origin, sheet.row_word, spans(cells.index[totals]))
    return sheet.rows(~totals)


def _rest(label: str) -> str:
    return " ".join(_FILLER.sub("", _TOTAL.sub("", label)).split())


def _rows_added(amounts: pd.Series, row: int, total: float, way: int = -1) -> int:
    """How many rows just above this one (or below it, if `way` is 1) add up to the total; 0 if none do."""
    sums = amounts[np.sign(amounts.index - row) == way].to_numpy()[::way].cumsum()
    found = np.flatnonzero(np.isclose(sums, total))
    return int(found[-1]) + 1 if len(found) else 0
