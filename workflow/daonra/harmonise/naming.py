"""Find the places that the rows of a user's table name."""

from collections import defaultdict

import pandas as pd

from daonra.core.errors import DaonraError
from daonra.core.gazetteer import Gazetteer, Place
from daonra.sources.formats.sheet import Sheet

MOST_DOUBTS = 10  # beyond these, only the rows are given


def places_named(
    sheet: Sheet, names: pd.Series, level: str | None, known: Gazetteer, column: str | None = None
) -> pd.Series:
    """Each row's place. A name that finds none is a fault of the sheet, and its rows are left out."""
    found: dict[int, Place] = {}
    doubts: dict[str, list[int]] = defaultdict(list)
    for name, rows in names.groupby(names, sort=False).groups.items():
        said: list[str] = []
        try:
            found |= dict.fromkeys(rows, known.find(str(name), level, said.append))
        except DaonraError as error:
            for row in rows:
                sheet.fault(row, column, str(error))
        for doubt in said:
            doubts[doubt] += list(rows)
    for doubt, doubted in list(doubts.items())[:MOST_DOUBTS]:
        sheet.warn(doubted, column, doubt)
    if rest := [row for doubted in list(doubts.values())[MOST_DOUBTS:] for row in doubted]:
        sheet.warn(rest, column, "these too could mean another place.")
    return pd.Series(found, dtype=object).sort_index()
