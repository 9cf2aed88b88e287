"""A user's copy of the CSO's table of projected annual births."""

import re

import pandas as pd

from daonra.core.errors import DaonraError
from daonra.core.geography import plain
from daonra.sources.formats.tabular import read_table

VARIANT = "Criteria for Projection"


def read_projected_births(path: str) -> pd.DataFrame:
    """`scenario, year, births`, for both sexes together."""
    table, sheet = read_table(path, {"Year": int, VARIANT: str, "Sex": str, "VALUE": float}, optional=["Sex"])
    if "Sex" in table:
        table = table[table["Sex"].map(plain) == "both sexes"]
    if table.empty:
        raise DaonraError(f"{path}: has no rows for both sexes")
    table[VARIANT] = [(re.findall(r"M\d", name.upper()) or [""])[0] for name in table[VARIANT]]
    sheet.refuse((table[VARIANT] == "").rename(sheet.column(VARIANT)), "does not name M1, M2 or M3")
    sheet.refuse(~(table["VALUE"] > 0).rename(sheet.column("VALUE")), "is not a number of births")
    sheet.refuse_repeats(table[["Year", VARIANT]])
    return table.rename(columns={VARIANT: "scenario", "Year": "year", "VALUE": "births"})[
        ["scenario", "year", "births"]
    ]
