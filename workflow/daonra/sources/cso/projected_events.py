"""A user's copy of the CSO's table of projected annual births or deaths."""

import re

import pandas as pd

from daonra.core.errors import DaonraError
from daonra.core.geography import plain
from daonra.sources.formats.tabular import read_table

VARIANT, STATISTIC = "Criteria for Projection", "Statistic Label"


def read_projected(path: str, events: str) -> pd.DataFrame:
    """`scenario, year, cso`, for both sexes together. `events` is births or deaths."""
    columns = {"Year": int, VARIANT: str, "Sex": str, STATISTIC: str, "VALUE": float}
    table, sheet = read_table(path, columns, optional=["Sex", STATISTIC])
    if STATISTIC in table and (table := table[table[STATISTIC].map(plain).str.contains(events)]).empty:
        raise DaonraError(f"{path}: has no rows of {events}")
    if "Sex" in table and (table := table[table["Sex"].map(plain) == "both sexes"]).empty:
        raise DaonraError(f"{path}: has no rows for both sexes")
    table[VARIANT] = [(re.findall(r"M\d", name.upper()) or [""])[0] for name in table[VARIANT]]
    sheet.refuse((table[VARIANT] == "").rename(sheet.column(VARIANT)), "does not name M1, M2 or M3")
    sheet.refuse(~(table["VALUE"] > 0).rename(sheet.column("VALUE")), f"is not a number of {events}")
    sheet.refuse_repeats(table[["Year", VARIANT]])
    return table[[VARIANT, "Year", "VALUE"]].set_axis(["scenario", "year", "cso"], axis=1)
