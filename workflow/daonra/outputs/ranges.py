"""80% ranges for small areas, as wide as the back-test's errors."""

import numpy as np
import pandas as pd

from daonra.core.geography import AUTHORITY_CODES
from daonra.core.levels import yearly_by_area
from daonra.io.run_counts import RunCounts, measure

SIZE_CLASSES = (0, 250, 500, 1000, 2500, 5000)


def size_class(population: np.ndarray) -> np.ndarray:
    return np.searchsorted(SIZE_CLASSES, population, side="right") - 1


def area_ranges(
    errors: pd.DataFrame, start: np.ndarray, projected: np.ndarray, years_ahead: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    own = errors.iloc[np.maximum(np.searchsorted(errors["size_from"], start, side="right") - 1, 0)]
    growth = (years_ahead / own["years"].to_numpy()) ** own["power"].to_numpy()
    low, high = (projected * np.exp(own[end].to_numpy() * growth) for end in ("log_low", "log_high"))
    return low, high


def range_table(mean: RunCounts, areas: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    """The errors were measured on EDs, so an authority gets no range."""
    people = measure(mean.tables, "areas", "population")
    low, high = area_ranges(errors, people[0], people, np.arange(len(people))[:, None])
    known = np.nan if areas["area_id"].isin(AUTHORITY_CODES).all() else 1
    columns = {"population": people, "low_80": known * low, "high_80": known * high}
    return yearly_by_area(mean.years, areas[["area_id"]], columns)
