"""The cells of an area's margins as one list, for the methods that pick people one at a time."""

import numpy as np
import pandas as pd

from daonra.core.ages import band_of_age
from daonra.harmonise.census.cells import BAND_OF_AGE, SAPS_STARTS
from daonra.harmonise.census.margins import CORE_LABELS, Margins
from daonra.synthesis.fit_tests import flat_tables

TABLES = ["age", "age_band", *CORE_LABELS]


class Scoring:
    def __init__(self, margins: Margins) -> None:
        self._by_sex = {"age": True, "age_band": True} | {
            n: t.shape[1] > 1 for n, t in margins.tables.items()
        }
        tables = flat_tables(margins)
        self.targets = np.hstack([tables[name] for name in TABLES]).astype(np.int32)  # area × cell
        self.starts = np.cumsum([0, *(tables[name].shape[1] for name in TABLES)])  # of each table

    def cells(self, people: pd.DataFrame) -> np.ndarray:
        """Person × table: the cell that each person adds to."""
        ages = {
            "age": band_of_age(SAPS_STARTS)[people["age"]],
            "age_band": BAND_OF_AGE[people["age"]],
        }
        sex = people["sex"].to_numpy(np.int64)
        places = [
            start
            + np.asarray(ages[name] if name in ages else people[name])
            + self._by_sex[name] * sex * (width // 2)
            for name, start, width in zip(TABLES, self.starts[:-1], np.diff(self.starts), strict=True)
        ]
        return np.column_stack(places).astype(np.uint16)
