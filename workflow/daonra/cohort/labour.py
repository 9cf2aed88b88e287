"""The ILO labour force: participation rates applied to a projected population, by the CSO's 2013 method."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from daonra.assumptions.paths import from_base
from daonra.cohort.indicators import percent
from daonra.cohort.projection import Projection
from daonra.config.keyed import band_names
from daonra.config.labour import LABOUR_BANDS, Labour
from daonra.core.ages import by_band
from daonra.core.categories import MAX_AGE, Sex
from daonra.core.geography import STATE
from daonra.core.grids import SEXES, long_table
from daonra.core.levels import LEVELS, NAMES, at_every_level
from daonra.harmonise.rates.labour import OLDER, YOUNG, shifted
from daonra.io.bundles import Tables, array

FIRST, SECOND = 0, 1
# A key of `labour.participation` → its group, sex and age bands.
GROUPS = {
    "female_students": (FIRST, Sex.F, YOUNG),
    "female_non_students": (SECOND, Sex.F, YOUNG),
    "married_women": (FIRST, Sex.F, OLDER),
    "other_women": (SECOND, Sex.F, OLDER),
    "male_students": (FIRST, Sex.M, YOUNG),
    "male_non_students": (SECOND, Sex.M, YOUNG),
    "men": (SECOND, Sex.M, OLDER),
}
LAST_AGES = dict(zip(LABOUR_BANDS, [*(age - 1 for age in LABOUR_BANDS[1:]), MAX_AGE], strict=True))
# The survey's rates are national, which is too coarse for counties.
AREAS = LEVELS != "county"


@dataclass
class LabourForce:
    years: range
    people: np.ndarray  # year × area × group × sex × band
    shares: np.ndarray  # year × group × sex × band
    rates: np.ndarray  # the same

    @property
    def active(self) -> np.ndarray:
        return self.people * self.rates[:, None]


def project_labour(projection: Projection, observed: Tables, labour: Labour) -> LabourForce:
    years, groups = projection.years, observed["groups"]
    elapsed = np.arange(len(years))
    pace = np.clip(1 - (elapsed - 0.5) / labour.trend_years, 0, 1) if labour.trend_years else 0 * elapsed
    drift = np.cumsum(pace * (elapsed > 0))[:, None, None, None] * array(groups, "trend")
    drift[..., YOUNG] = 0  # the young follow the business cycle, not a trend
    rates = shifted(np.stack([array(groups, "first_rate"), array(groups, "second_rate")]), drift)
    for name, (group, sex, _) in GROUPS.items():
        _assume(rates[:, group, sex], getattr(labour.participation, name), years)

    first = np.repeat(array(groups, "first_share")[None], len(years), axis=0)
    _assume(first[:, Sex.F], labour.students.F | labour.married, years)
    _assume(first[:, Sex.M], labour.students.M, years)
    shares = np.stack([first, 1 - first], axis=1)
    people = at_every_level(by_band(projection.population, LABOUR_BANDS))[:, AREAS]
    return LabourForce(years, people[:, :, None] * shares[:, None], shares, rates)


def _assume(values: np.ndarray, paths: dict[str, dict[int, float]], years: range) -> None:
    """Put a scenario's paths into an array of year × band."""
    for name, points in paths.items():
        band = band_names(LABOUR_BANDS).index(name)
        values[:, band] = from_base(points, years, values[0, band])


def labour_table(force: LabourForce) -> pd.DataFrame:
    active, people = force.active.sum(axis=2), force.people.sum(axis=2)
    table = long_table(
        active, "labour_force", year=force.years, area=NAMES[AREAS].tolist(), sex=SEXES, age_from=LABOUR_BANDS
    )
    table.insert(4, "age_to", table["age_from"].map(LAST_AGES))
    return table.assign(
        level=_level(table), population=people.ravel(), participation_rate=percent(active, people).ravel()
    )


def change_table(force: LabourForce) -> pd.DataFrame:
    """The change since the base year. The demographic effect is what the base year's rates would have given."""
    active, at_base_rates = _by_group(force.active), _by_group(force.people * force.rates[0])
    table = long_table(active, "labour_force", year=force.years, area=NAMES[AREAS].tolist(), group=[*GROUPS])
    table.insert(1, "level", _level(table))
    return table.assign(
        change=(active - active[0]).ravel(),
        demographic_effect=(at_base_rates - active[0]).ravel(),
        participation_effect=(active - at_base_rates).ravel(),
    )


def assumption_table(force: LabourForce) -> pd.DataFrame:
    """Every share and rate that was used, as fractions, under the config's names."""
    tables = [
        long_table(
            force.shares[:, group, sex, bands],
            "share_of_sex_and_age",
            year=force.years,
            group=[name],
            age_from=LABOUR_BANDS[bands],
        ).assign(participation=force.rates[:, group, sex, bands].ravel())
        for name, (group, sex, bands) in GROUPS.items()
    ]
    table = pd.concat(tables).sort_values("year", kind="stable", ignore_index=True)
    table.insert(3, "age_to", table["age_from"].map(LAST_AGES))
    return table


def _by_group(values: np.ndarray) -> np.ndarray:
    return np.stack([values[:, :, group, sex, bands].sum(-1) for group, sex, bands in GROUPS.values()], -1)


def _level(table: pd.DataFrame) -> np.ndarray:
    return np.where(table["area"] == STATE, "state", "region")
