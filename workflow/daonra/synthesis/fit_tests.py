"""How well a population meets the census: the tests of Voas and Williamson (2001), by area and table."""

import numpy as np
import pandas as pd
from scipy.special import chdtri

from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.raking import share
from daonra.harmonise.census.cells import SAPS_STARTS
from daonra.harmonise.census.margins import Margins
from daonra.io.person_files import Columns

SIGNIFICANCE = 0.05


def tabulate(people: Columns, margins: Margins) -> Margins:
    """Count people into tables like those of the margins."""
    area = people["area_id"].astype(np.int32)
    area_and_sex = area * 2 + people["sex"]

    def count(name: str, like: np.ndarray) -> np.ndarray:
        areas, sexes, width = like.shape
        # One more place takes the people whom a further attribute does not count.
        keys = (area if sexes == 1 else area_and_sex) * (width + 1) + people[name]
        return np.bincount(keys, minlength=areas * sexes * (width + 1)).reshape(areas, sexes, -1)[..., :width]

    tables = {name: count(name, table) for name, table in margins.tables.items()}
    return Margins(margins.area_ids, count("age", margins.ages), tables, margins.further)


def flat_tables(margins: Margins) -> dict[str, np.ndarray]:
    """Each table as area × cell. `age` has the groups of the SAPS, and `age_band` five-year bands."""
    ages = {"age": by_band(margins.ages, SAPS_STARTS), "age_band": by_band(margins.ages, FIVE_YEAR_BANDS)}
    return {name: table.reshape(len(table), -1) for name, table in (ages | margins.tables).items()}


def fit_by_table(counted: Margins, census: Margins) -> pd.DataFrame:
    """One row for each area and table."""
    observed = flat_tables(counted)
    frames = [
        pd.DataFrame({"area_id": census.area_ids, "table": name, **statistics(observed[name], expected)})
        for name, expected in flat_tables(census).items()
    ]
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def statistics(observed: np.ndarray, expected: np.ndarray) -> dict[str, np.ndarray]:
    """The tests of each row of counts against the same row of the census."""
    error = observed - expected
    chi_square = (error**2 / np.maximum(expected, 1)).sum(axis=1)
    z_square = _z_square(observed, expected)
    critical = np.full(len(error), chdtri(expected.shape[1], SIGNIFICANCE))
    return {
        "absolute_error": np.abs(error).sum(axis=1),
        "fits": (chi_square <= critical) & (z_square <= critical),
        "people": expected.sum(axis=1),
        "pearson_r": _correlation(observed, expected),
        "rmse": np.sqrt((error**2).mean(axis=1)),
        "chi_square": chi_square,
        "z_square": z_square,
        "critical_value": critical,
        "fits_chi_square": chi_square <= critical,
        "fits_z_square": z_square <= critical,
    }


def _z_square(observed: np.ndarray, expected: np.ndarray) -> np.ndarray:
    total = np.maximum(expected.sum(axis=1, keepdims=True), 1)
    gap = np.abs(share(observed, observed.sum(axis=1, keepdims=True)) - expected / total)
    # The continuity correction never carries a gap past zero, so an exact table scores nothing.
    gap = np.where(expected > 0, np.maximum(gap - 1 / (2 * total), 0), gap)
    # A share of 0 has no variance and is replaced by that of one person; likewise a share of 1.
    variance = np.maximum(expected, 1) * np.maximum(total - expected, 1) / total.astype(float) ** 3
    return (gap**2 / variance).sum(axis=1)


def _correlation(observed: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Pearson's r: 1 for equal tables, and missing where it is not defined."""
    x, y = (table - table.mean(axis=1, keepdims=True) for table in (observed, expected))
    spread = np.sqrt((x**2).sum(axis=1) * (y**2).sum(axis=1))
    r = np.where(spread > 0, share((x * y).sum(axis=1), spread), np.nan)
    return np.where((observed == expected).all(axis=1), 1.0, r)
