"""Columns of a SAPS file as arrays by authority or county."""

import numpy as np
import pandas as pd

from daonra.core.ages import spread
from daonra.core.categories import AGES
from daonra.core.geography import AUTHORITIES, by_county
from daonra.core.grids import SEXES
from daonra.harmonise.census.cells import SAPS_STARTS

CODES = [*map(str, range(20)), *(f"{age}_{age + 4}" for age in range(20, 85, 5)), "GE_85"]


def saps_by_age(saps: pd.DataFrame) -> np.ndarray:
    """Authority × sex × age, level within each band: good for shares among places, not among ages."""
    rows = saps.set_index("authority").loc[list(AUTHORITIES)]
    counts = np.stack(
        [rows[[f"T1_1AGE{code}{sex}" for code in CODES]].to_numpy(float) for sex in SEXES], axis=1
    )
    return spread(counts, SAPS_STARTS, np.ones(AGES))


def county_totals(saps: pd.DataFrame, column: str) -> np.ndarray:
    by_authority = saps.groupby("authority")[column].sum().reindex(list(AUTHORITIES), fill_value=0)
    return by_county(by_authority.to_numpy(float))
