"""Life tables for each year: the published one, scaled to a life expectancy and then improved."""

import numpy as np

from daonra.bundle import Tables, array
from daonra.categories import AGES, BASE_YEAR
from daonra.config.scenario import Mortality
from daonra.config.trajectory import value_in

LIVED_BY_INFANTS_WHO_DIE = 0.1  # of a year: most infant deaths come in the first weeks


def person_years(qx: np.ndarray) -> np.ndarray:
    """The life table's Lx for one birth, along the last axis."""
    reaching = np.cumprod(np.concatenate([np.ones_like(qx[..., :1]), 1 - qx[..., :-1]], axis=-1), axis=-1)
    lived_by_the_dying = np.where(np.arange(qx.shape[-1]) == 0, LIVED_BY_INFANTS_WHO_DIE, 0.5)
    return reaching * (1 - qx * (1 - lived_by_the_dying))


def life_expectancy(qx: np.ndarray) -> np.ndarray:
    return person_years(qx).sum(axis=-1)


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
    low, high = np.full(len(qx), -5.0), np.full(len(qx), 5.0)
    for _ in range(40):
        middle = (low + high) / 2
        scaled = np.minimum(qx * np.exp(middle)[:, None], 1)
        too_long = life_expectancy(scaled) > expectancy
        low, high = np.where(too_long, middle, low), np.where(too_long, high, middle)
    return scaled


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
