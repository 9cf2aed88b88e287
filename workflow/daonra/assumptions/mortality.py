"""Life tables for each year: the published one, scaled to a life expectancy and then improved."""

import numpy as np
from scipy.optimize import brentq

from daonra.config.scenario import Mortality
from daonra.config.trajectory import value_in
from daonra.core.categories import AGES, BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.life_tables import life_expectancy, person_years
from daonra.io.bundles import Tables, array


def death_chances(qx: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chance of dying within a year by age at last birthday, and of a year's births dying before its end.

    qx is for exact ages, but people are on average half a year past their birthday: hence L(x+1) / L(x).
    Nobody outlives the table.
    """
    lived = person_years(qx)
    dying = np.ones_like(qx)
    dying[..., :-1] = 1 - lived[..., 1:] / np.maximum(lived[..., :-1], 1e-300)
    return dying, 1 - lived[..., 0]


def scaled_to(qx: np.ndarray, expectancy: np.ndarray) -> np.ndarray:
    """Each sex's table times the one factor that gives its life expectancy."""

    def scaled(table: np.ndarray, log_factor: float) -> np.ndarray:
        return np.minimum(table * np.exp(log_factor), 1)

    def solve(table: np.ndarray, years: float) -> np.ndarray:
        if not life_expectancy(scaled(table, 5)) < years < life_expectancy(scaled(table, -5)):
            raise DaonraError(
                f"the life table cannot be scaled to a life expectancy of {years:g}; check its qx"
            )
        return scaled(table, brentq(lambda level: life_expectancy(scaled(table, level)) - years, -5, 5))

    return np.stack([solve(table, years) for table, years in zip(qx, expectancy, strict=True)])


def life_tables(rates: Tables, mortality: Mortality, years: range) -> np.ndarray:
    """qx by year, sex and age."""
    if mortality.life_expectancy is None:
        anchor, expectancy = BASE_YEAR, array(rates["sexes"], "life_expectancy")
    else:
        anchor, expectancy = (
            mortality.year,
            np.array([mortality.life_expectancy.F, mortality.life_expectancy.M]),
        )
    table = scaled_to(array(rates["life_table"], "qx"), expectancy)
    taper = np.interp(
        np.arange(AGES), [mortality.full_improvement_to_age, mortality.no_improvement_from_age], [1, 0]
    )
    span = range(min(anchor, years[0]), max(anchor, years[-1]) + 1)
    by_sex = (mortality.improvement.F, mortality.improvement.M)
    pace = np.array([[value_in(points, year) for points in by_sex] for year in span])
    level = np.cumprod(1 - pace[..., None] * taper, axis=0)
    return np.minimum(table * level[years[0] - span[0] :][: len(years)] / level[span.index(anchor)], 1)
