"""Columns of a SAPS file as arrays by authority or county."""

import numpy as np
import pandas as pd

from daonra.core.ages import spread
from daonra.core.categories import AGES
from daonra.core.geography import AUTHORITIES, by_county
from daonra.core.grids import SEXES
from daonra.harmonise.census.cells import SAPS_STARTS
from daonra.sources.cso.saps import AGE_CODES


def age_groups(saps: pd.DataFrame) -> np.ndarray:
    """Area × sex × SAPS age group."""
    return np.stack(
        [saps[[f"T1_1AGE{code}{sex}" for code in AGE_CODES]].to_numpy(np.int64) for sex in SEXES], 1
    )


def saps_by_age(saps: pd.DataFrame, pattern: np.ndarray | None = None) -> np.ndarray:
    """Authority × sex × age. Without a pattern, it is level within each band."""
    return spread(
        age_groups(saps.set_index("authority").loc[list(AUTHORITIES)]),
        SAPS_STARTS,
        np.ones(AGES) if pattern is None else pattern,
    )


def county_totals(saps: pd.DataFrame, column: str) -> np.ndarray:
    return by_county(saps.set_index("authority").loc[list(AUTHORITIES), column].to_numpy(float))
