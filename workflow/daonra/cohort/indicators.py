"""The demographic columns of a summary, the same for both engines."""

import numpy as np
import pandas as pd

from daonra.cohort.projection import Projection
from daonra.core.ages import BROAD_BANDS, band_labels, by_band
from daonra.core.categories import AGES, Sex
from daonra.core.grids import SEXES, long_table
from daonra.core.levels import LEVELS, NAMES, at_every_level, level_table
from daonra.core.raking import share

PRIMARY_SCHOOL, SECONDARY_SCHOOL = slice(5, 13), slice(13, 19)  # the ages that the CSO's projections use


def percent(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Missing where there is nobody to divide by."""
    return np.where(whole > 0, 100 * share(part, whole), np.nan)


def indicators(projection: Projection) -> dict[str, np.ndarray]:
    people = at_every_level(projection.population)
    by_age = people.sum(axis=2)
    young, working, old = np.moveaxis(by_band(by_age, BROAD_BANDS), -1, 0)
    tfr = np.full(young.shape, np.nan)
    tfr[1:] = share(at_every_level(projection.births_by_age)[1:], people[:-1, :, Sex.F]).sum(axis=2)
    return {
        "population": by_age.sum(axis=2),
        **{name: at_every_level(values) for name, values in projection.components.items()},
        **dict(zip(band_labels(BROAD_BANDS), (young, working, old), strict=True)),
        "young_dependency": percent(young, working),
        "old_dependency": percent(old, working),
        "tfr": tfr,
        "life_expectancy_f": projection.life_expectancy[:, [Sex.F]],
        "life_expectancy_m": projection.life_expectancy[:, [Sex.M]],
        "primary_school_age": by_age[..., PRIMARY_SCHOOL].sum(axis=2),
        "secondary_school_age": by_age[..., SECONDARY_SCHOOL].sum(axis=2),
    }


def cohort_summary(projection: Projection) -> pd.DataFrame:
    return level_table(projection.years, indicators(projection))


def cohort_ages(projection: Projection, levels: list[str]) -> pd.DataFrame:
    wanted = np.flatnonzero(np.isin(LEVELS, levels))
    people = at_every_level(projection.population)[:, wanted]
    table = long_table(
        people, "population", year=projection.years, area=wanted.tolist(), sex=SEXES, age=range(AGES)
    )
    table.insert(1, "level", pd.array(LEVELS).take(table["area"]))
    return table.assign(area=pd.array(NAMES).take(table["area"]))
