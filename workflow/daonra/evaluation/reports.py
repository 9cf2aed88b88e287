"""Our results beside those of published reports."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.core.geography import STATE
from daonra.io.tables import read_csv

# The file of a scenario's results that holds each published measure.
FILES = {
    "population": "cohort_summary",
    "labour_force": "labour_force_change",
    "demographic_effect": "labour_force_change",
    "participation_effect": "labour_force_change",
    "demand": "housing",
}
Results = Mapping[tuple[str, str], pd.DataFrame]


def read_results(files: Iterable[str]) -> Results:
    """By scenario and file name."""
    return {(path.parent.name, path.stem): read_csv(path) for path in map(Path, files)}


def period_mean(table: pd.DataFrame, measure: str, area: str, first: int, last: int) -> float:
    """Missing if the run does not cover the period. Dublin is the county, not the region of the same people."""
    rows = table[table["area"].eq(area) & table["level"].ne("region")]
    yearly = rows.groupby("year")[measure].sum(min_count=1).reindex(range(first, last + 1))
    return float(np.mean(yearly.to_numpy(float)))


def beside(published: pd.DataFrame, results: Results) -> pd.DataFrame:
    rows = published[["scenario", "measure", "area", "year_from", "year_to"]].itertuples(index=False)
    ours = [
        period_mean(results[scenario, FILES[measure]], measure, *where) for scenario, measure, *where in rows
    ]
    table = published.rename(columns={"value": "published"}).assign(daonra=ours)
    return table.assign(difference_percent=100 * (table["daonra"] / table["published"] - 1))


def beside_esri_2024(published: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Mean yearly demand in the ESRI's two periods, with the mean of its twelve scenarios and their range."""
    rows = []
    for _, period in published.groupby(["year_from", "year_to"]):
        esri = {
            f"esri_{statistic}": period.loc[period["statistic"] == statistic, "dwellings_per_year"].agg(
                statistic
            )
            for statistic in ("mean", "min", "max")
        }
        first, last = period[["year_from", "year_to"]].iloc[0]
        for (scenario, _), table in results.items():
            ours = {
                name: period_mean(table, name, STATE, first, last)
                for name in ("household_formation", "obsolescence", "demand")
            }
            rows.append({"scenario": scenario, "year_from": first, "year_to": last} | ours | esri)
    return pd.DataFrame(rows)
