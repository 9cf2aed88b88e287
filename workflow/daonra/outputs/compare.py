"""Two scenarios, seed by seed. Runs of one seed share most of their noise, so it cancels in the difference."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.core.levels import level_table, yearly_by_area
from daonra.io.run_counts import measure, read_counts
from daonra.outputs.summary import summary_columns


class _Differences:
    """Running statistics of second − first."""

    def __init__(self) -> None:
        self._runs = 0

    def add(self, first: np.ndarray, second: np.ndarray) -> None:
        difference = second - first
        if not self._runs:
            self._sums, self._origin = np.zeros((3, *first.shape)), difference
            self._low = self._high = difference
        self._runs += 1
        self._sums += [first, second, (difference - self._origin) ** 2]
        self._low, self._high = np.minimum(self._low, difference), np.maximum(self._high, difference)

    def columns(self) -> dict[str, np.ndarray]:
        first, second, squares = self._sums / self._runs
        variance = np.maximum(squares - (second - first - self._origin) ** 2, 0)
        return {
            "first": first,
            "second": second,
            "difference": second - first,
            "difference_min": self._low,
            "difference_max": self._high,
            "standard_error": np.sqrt(variance / (self._runs - 1)) if self._runs > 1 else np.nan * variance,
        }


def compare(
    first: Sequence[Path], second: Sequence[Path], areas: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every measure that both have, and each area's population. The folders are in the same order of seeds."""
    measures, populations = _Differences(), _Differences()
    for folders in zip(first, second, strict=True):
        runs = [read_counts(folder, ("areas", "ages", "attributes")) for folder in folders]
        summaries = [summary_columns(run, areas) for run in runs]
        shared = [name for name in summaries[0] if name in summaries[1]]
        measures.add(
            *(np.stack(np.broadcast_arrays(*map(columns.__getitem__, shared))) for columns in summaries)
        )
        populations.add(*(measure(run.tables, "areas", "population") / run.metadata["scale"] for run in runs))
    years, statistics = runs[0].years, measures.columns()
    tables = [
        level_table(
            years, {"measure": np.array(name), **{key: values[at] for key, values in statistics.items()}}
        )
        for at, name in enumerate(shared)
    ]
    by_area = yearly_by_area(years, areas[["area_id", "name", "county"]], populations.columns())
    return pd.concat(tables, ignore_index=True), by_area
