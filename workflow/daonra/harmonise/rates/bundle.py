"""The demographic rates that both the microsimulation and the cohort model read."""

import numpy as np
import pandas as pd

from daonra.config.reference import Reference
from daonra.core.ages import graduate
from daonra.core.categories import AGES, BASE_YEAR, Sex
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES, REGIONS, STATE, by_county, by_region
from daonra.core.grids import SEXES, grid, long_table
from daonra.core.life_tables import life_expectancy
from daonra.core.raking import normalised
from daonra.harmonise.census.areas import authority_counts
from daonra.harmonise.census.saps_arrays import saps_by_age
from daonra.harmonise.rates.migration import migration_tables
from daonra.harmonise.rates.moves import move_tables
from daonra.harmonise.rates.net_migration import net_migration_table
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

FERTILE_BANDS = tuple(range(15, 50, 5))
BUNDLED_LIFE_TABLE, BUNDLED_FERTILITY = 2016, BASE_YEAR
POSSIBLE_LIFE, LEAST_TFR = (20, 104), 0.03  # beyond these a table holds something else
COUNTY_FERTILITY_YEARS = range(2012, 2017)  # one year alone is noisy in a small county


def build(sources: Sources, settings: Settings) -> Tables:
    """Whatever differs by place comes from the run's census or earlier."""
    reference = Reference(**settings["reference"])
    expectancy = sources.resource_grid("cso_projected_life_expectancy", "e0", year=[BASE_YEAR], sex=SEXES)[0]
    births = normalised(sources.resource_grid("births_by_sex_2022", "births", sex=SEXES))
    fertility = graduate(5 * _fertility(sources, reference.fertility) / 1000, FERTILE_BANDS, 50)
    if sources.census.year < BASE_YEAR and (fertility == fertility[0]).all():
        fertility = _with_regional_levels(sources, fertility)
    county_tfr = sources.resource_grid(
        "county_fertility", "tfr", county=COUNTIES, year=COUNTY_FERTILITY_YEARS
    )
    return {
        "life_table": long_table(
            _life_table(sources, reference.life_table), "qx", sex=SEXES, age=range(AGES)
        ),
        "sexes": pd.DataFrame({"sex": SEXES, "life_expectancy": expectancy, "birth_share": births}),
        "fertility": long_table(fertility, "rate", region=REGIONS, age=range(AGES)),
        "county_fertility": long_table(county_tfr.mean(axis=1), "tfr", county=COUNTIES),
        "net_migration": net_migration_table(sources),
        **migration_tables(sources, reference),
        **move_tables(sources),
    }


def _life_table(sources: Sources, year: int) -> np.ndarray:
    if sources.table("VSA32") is not None:
        name, dying = "VSA32", sources.table_grid("VSA32", "qx", year=[year], sex=SEXES, age=range(AGES))[0]
    else:
        _require_bundled("VSA32", "life_table", year, BUNDLED_LIFE_TABLE)
        name, dying = (
            "life_table_2016",
            sources.resource_grid("life_table_2016", "qx", sex=SEXES, age=range(AGES)),
        )
    for sex, age in np.argwhere((dying < 0) | (dying > 1)):
        raise DaonraError(
            f"{sources.describe(name)}: qx for sex {SEXES[sex]}, age {age} is not between 0 and 1"
        )
    for sex, years in zip(SEXES, life_expectancy(dying), strict=True):
        if not POSSIBLE_LIFE[0] < years < POSSIBLE_LIFE[1]:
            raise DaonraError(
                f"{sources.describe(name)}: sex {sex} would live {years:.1f} years; qx must be the chance of dying"
            )
    # The published table falls in its last ages, where there are few people; carry the rise on instead.
    for age in range(100, AGES):
        rising = dying[:, age - 1] * np.maximum(dying[:, age - 1] / np.maximum(dying[:, age - 2], 1e-9), 1)
        dying[:, age] = np.where(dying[:, age] < dying[:, age - 1], np.minimum(rising, 1), dying[:, age])
    return dying


def _fertility(sources: Sources, year: int) -> np.ndarray:
    """Births per 1,000 women by region and band. A year published only for the State serves every region."""
    if (table := sources.table("VSA104")) is None:
        _require_bundled("VSA104", "fertility", year, BUNDLED_FERTILITY)
        name = "fertility_rates_2022"
        return sources.resource_grid(name, "births_per_1000_women", region=REGIONS, age_from=FERTILE_BANDS)
    known = table[table["year"].eq(year) & table["value"].notna()]
    regions = REGIONS if known["region"].ne(STATE).any() else [STATE]
    rates = grid(
        table, "value", sources.describe("VSA104"), year=[year], region=regions, age_from=FERTILE_BANDS
    )
    for region, tfr in zip(regions, 5 * rates[0].sum(axis=1) / 1000, strict=True):
        if 0 < tfr < LEAST_TFR:
            raise DaonraError(
                f"{sources.describe('VSA104')}: {region} has a TFR of {tfr:.3g}; rates must be per 1,000 women"
            )
    return np.broadcast_to(rates[0], (len(REGIONS), len(FERTILE_BANDS)))


def _with_regional_levels(sources: Sources, rates: np.ndarray) -> np.ndarray:
    """No regional rates are published for earlier years, so each region's level comes from its infants."""
    if (saps := authority_counts(sources)) is None:
        return rates
    people = by_region(by_county(saps_by_age(saps)))
    return rates * (people[..., 0].sum(axis=1) / (rates * people[:, Sex.F]).sum(axis=1))[:, None]


def _require_bundled(table: str, key: str, year: int, bundled: int) -> None:
    if year != bundled:
        raise DaonraError(
            f"reference.{key}: {year} needs the table {table}; the bundled tables are for {bundled}"
        )
