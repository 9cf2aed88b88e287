"""The areas of each county."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from daonra.core.geography import COUNTIES, county_codes
from daonra.core.raking import share


class Places:
    def __init__(self, areas: pd.DataFrame, base_population: np.ndarray) -> None:
        self.areas, self.base_population = areas, base_population
        self.county = county_codes(areas["county"])
        self._in_county = csr_array(np.eye(len(COUNTIES))[:, self.county])
        self.limit = np.full(len(areas), np.inf)  # on an area's people

    def by_county(self, values: np.ndarray) -> np.ndarray:
        """Added up over the first axis, which is of areas."""
        return self._in_county @ values

    def share_of_county(self, values: np.ndarray) -> np.ndarray:
        return values * share(np.array(1), self.by_county(values))[self.county]

    def located(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows that have an `area_id`, with the number of that `area`."""
        return rows.assign(area=pd.Index(self.areas["area_id"]).get_indexer(rows["area_id"]))

    def describe(self, area: int) -> str:
        return "{name}, {county} ({area_id})".format(**self.areas.iloc[area])
