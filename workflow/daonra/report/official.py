"""The CSO's projections, for drawing beside ours."""

import pandas as pd

from daonra.core.geography import STATE
from daonra.report.results import Results


def cso_population(results: Results, scenario: str, area: str = STATE) -> pd.Series:
    """By year, in the years that were run: the State's every year with PEC19, else the few published totals."""
    official = results.bundles["official"]
    totals = official["totals"]
    rows = official["ages"] if "ages" in official and area == STATE else totals[totals["area"] == area]
    return rows[rows["scenario"] == scenario].groupby("year")["population"].sum().loc[: results.years[-1]]
