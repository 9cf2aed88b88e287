"""Single years of age inside the bands in which the census is published."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import AGES, BASE_YEAR, MAX_AGE, Sex, codes
from daonra.core.geography import AUTHORITIES
from daonra.core.raking import normalised, share
from daonra.core.rounding import split
from daonra.harmonise.census.cells import BAND_OF_AGE, BAND_STARTS
from daonra.sources.store import Sources

CENTENARIAN_SURVIVAL = 0.6  # assumed: each age in an open last group holds this share of the one before


def by_sex_and_band(rows: pd.DataFrame, values: str, starts: np.ndarray = BAND_STARTS) -> np.ndarray:
    """A resource's values added up by sex and `age_from`."""
    sums = rows.groupby(["sex", "age_from"])[values].sum().unstack()
    return sums.reindex(index=codes(Sex), columns=starts).fillna(0).to_numpy(float)


def national_shares(sources: Sources) -> np.ndarray:
    """Sex × age: each year's share of its five-year band."""
    names = ["single_year_age_shares_2022", "single_year_age_shares_85_plus_2016"]
    rows = pd.concat([sources.resource(name) for name in names])
    return _within_bands(_by_sex_and_age(rows, "share"))


def authority_shares(sources: Sources) -> np.ndarray:
    """Authority × sex × age: as above in the year of the run's census, and by authority where the run has that."""
    national, table = national_shares(sources), sources.table(sources.census.single_ages)
    estimates = sources.table("PEA11") if sources.census.year != BASE_YEAR else None
    if estimates is not None and len(rows := estimates[estimates["year"] == sources.census.year].dropna()):
        national = _within_bands(_by_sex_and_age(rows, "value"))
    found = np.tile(national, (len(AUTHORITIES), 1, 1))
    for name, rows in () if table is None else table.groupby("authority"):
        if name in AUTHORITIES:
            local = _within_bands(_by_sex_and_age(rows, "value"))
            known = by_band(local, FIVE_YEAR_BANDS)[:, BAND_OF_AGE] > 0
            found[AUTHORITIES.index(name)] = np.where(known, local, national)
    return found


def state_ages(sources: Sources) -> np.ndarray:
    """Sex × age on census night. The resource's first band is 0-24, which usual residents divide further."""
    bands = by_sex_and_band(sources.resource("marital_status_by_age_sex_2022"), "count")
    residents = by_sex_and_band(sources.resource("population_by_region_2022"), "population")
    young = BAND_STARTS < 25
    bands[:, young] = bands[:, :1] * normalised(residents[:, young], axis=-1)
    return bands[:, BAND_OF_AGE] * national_shares(sources)


def single_years(
    groups: np.ndarray, starts: Sequence[int], weights: np.ndarray, offsets: np.ndarray
) -> np.ndarray:
    """Area × sex × age in whole people, from counts and rounding offsets by area × sex × age group."""
    parts = [
        split(weights[..., first:end] + 1e-12, groups[..., group], offsets[..., group])
        for group, (first, end) in enumerate(zip(starts, [*starts[1:], AGES], strict=True))
    ]
    return np.concatenate(parts, axis=-1)


def _by_sex_and_age(rows: pd.DataFrame, values: str) -> np.ndarray:
    rows = rows[rows["age"].between(0, MAX_AGE)].rename(columns={"age_from": "band", "age": "age_from"})
    counts = by_sex_and_band(rows, values, np.arange(AGES)).copy()
    last = int(rows["age_from"].max())
    counts[:, last:] = counts[:, [last]] * normalised(CENTENARIAN_SURVIVAL ** np.arange(AGES - last), axis=-1)
    return counts


def _within_bands(ages: np.ndarray) -> np.ndarray:
    return share(ages, by_band(ages, FIVE_YEAR_BANDS)[:, BAND_OF_AGE])
