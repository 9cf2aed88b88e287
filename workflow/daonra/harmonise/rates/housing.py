"""Each local authority's households, dwellings and completions, and headship rates by age."""

import logging
from typing import get_args

import numpy as np
import pandas as pd

from daonra.config.catalogue import censuses as every_census
from daonra.config.housing import HEAD_BANDS, Census
from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITIES, COUNTIES, COUNTY_OF_AUTHORITY, STATE, by_county, find_authority
from daonra.core.grids import long_table
from daonra.core.raking import share
from daonra.harmonise.census.residents import county_residents, nearest_census
from daonra.harmonise.census.saps_arrays import saps_by_age
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

EARLIER_CENSUS = 2016
RECENT_QUARTERS = 12
SAPS_COUNTS = ["T5_2_TH", "T6_8_T"]
# Cork City took in part of the county in 2019, so the two are compared over time as one.
CORK = COUNTIES.index("Cork") == COUNTY_OF_AUTHORITY


def build(sources: Sources, settings: Settings) -> Tables:
    """The microsimulation starts from the run's census, and the cohort model from the one nearest its base."""
    base_year, own = settings["cohort"]["base_year"], sources.census.year
    nearest = nearest_census(sources, base_year)
    used = (
        nearest.year
        if nearest.year == BASE_YEAR or _from_saps(sources, nearest.authorities) is not None
        else own
    )
    if (wanted := min(reversed(every_census()), key=lambda year: abs(year - base_year))) != used:
        logging.getLogger("daonra").warning(
            "Without Census %d by authority, households in %d are scaled to Census %d.",
            wanted,
            base_year,
            used,
        )
    censuses = list(dict.fromkeys([used, own]))
    households, dwellings = np.stack([_counts(sources, census) for census in censuses], axis=1)
    residents = np.stack([_residents(sources, census) for census in censuses])
    quarters = _quarterly_completions(sources)
    return {
        "censuses": long_table(households, "households", census=censuses, authority=AUTHORITIES).assign(
            dwellings=dwellings.ravel()
        ),
        "residents": long_table(
            residents, "population", census=censuses, authority=AUTHORITIES, age_from=FIVE_YEAR_BANDS
        ),
        "headship": _headship(sources),
        "completions": _yearly(quarters),
        "recent_completions": pd.DataFrame(
            {
                "authority": AUTHORITIES,
                "completions": 4 * quarters.tail(RECENT_QUARTERS).mean().to_numpy(float),
            }
        ),
        "obsolescence": _obsolescence(sources, quarters),
    }


def _from_saps(sources: Sources, name: str) -> np.ndarray | None:
    """Households and dwellings by authority, if the run has a census file with both."""
    if (saps := sources.table(name)) is None or not set(SAPS_COUNTS) <= set(saps):
        return None
    totals = saps.groupby("authority")[SAPS_COUNTS].sum().reindex(list(AUTHORITIES), fill_value=0)
    return totals.to_numpy(float).T


def _counts(sources: Sources, census: int) -> np.ndarray:
    """Private households and dwellings, by authority."""
    if (counted := _from_saps(sources, name := every_census()[census].authorities)) is not None:
        return counted
    if census != BASE_YEAR:
        raise DaonraError(
            f"{sources.describe(name)}: housing demand needs its columns {' and '.join(SAPS_COUNTS)}"
        )
    # The bundled tables have Cork as one: its EDs share it out, or failing them its people.
    bundled = sources.resource("population_by_authority_2022").set_index("authority").loc[list(AUTHORITIES)]
    stock = sources.resource("housing_stock_2022")
    dwellings = stock.groupby(stock["area"].map(find_authority))["total_stock"].sum()
    known = np.stack([bundled["households"], dwellings.reindex(list(AUTHORITIES))]).astype(float)
    cork = [
        sources.resource_grid("households_by_county_2022", "households", county=["Cork"])[0],
        stock.loc[stock["area"].str.startswith("Cork"), "total_stock"].sum(),
    ]
    eds = _from_saps(sources, every_census()[census].eds)
    weights = np.stack([bundled["population"]] * 2) if eds is None else eds
    for counts, total, weight in zip(known, cork, weights, strict=True):
        if np.isnan(counts[CORK]).any():
            counts[CORK] = np.round(total * share(weight[CORK], weight[CORK].sum()))
    return known


def _residents(sources: Sources, census: int) -> np.ndarray:
    """Authority × five-year band: each county's usual residents, shared out as on census night."""
    if (saps := sources.table(every_census()[census].authorities)) is None:
        name = "population_by_authority_2022"
        weights = sources.resource_grid(name, "population", authority=AUTHORITIES)[:, None]
    else:
        weights = by_band(saps_by_age(saps).sum(axis=1), FIVE_YEAR_BANDS) + 0.1
    counties = by_band(county_residents(sources, census).sum(axis=1), FIVE_YEAR_BANDS)
    return weights * share(counties, by_county(weights))[COUNTY_OF_AUTHORITY]


def _headship(sources: Sources) -> pd.DataFrame:
    *earlier, latest = get_args(Census)
    past = sources.resource_grid(
        "headship_rates_1996_2016", "headship_rate", year=earlier, age_from=HEAD_BANDS[1:]
    )
    now = sources.resource_grid("headship_rates_2022", "headship_rate", age_from=HEAD_BANDS)
    rates = np.vstack([np.insert(past, 0, 0, axis=1), now])
    return long_table(rates, "rate", census=[*earlier, latest], age_from=HEAD_BANDS)


def _quarterly_completions(sources: Sources) -> pd.DataFrame:
    """A row for each quarter that every authority has, indexed by the year to April in which it falls."""
    if (table := sources.table("NDQ06")) is None:
        return pd.DataFrame(columns=list(AUTHORITIES), index=pd.Index([], int), dtype=float)
    wide = table.pivot(index=["year", "quarter"], columns="authority", values="value")
    wide = wide.reindex(columns=list(AUTHORITIES)).dropna().sort_index()
    return wide.set_axis([year + (quarter > 1) for year, quarter in wide.index])


def _yearly(quarters: pd.DataFrame) -> pd.DataFrame:
    years = quarters.groupby(level=0).sum(min_count=4).dropna()
    return long_table(years.to_numpy(float), "completions", year=years.index.tolist(), authority=AUTHORITIES)


def _obsolescence(sources: Sources, quarters: pd.DataFrame) -> pd.DataFrame:
    """Dwellings built between the censuses that did not add to the stock. Missing without the sources."""
    span = BASE_YEAR - EARLIER_CENSUS
    between = quarters[(quarters.index > EARLIER_CENSUS) & (quarters.index <= BASE_YEAR)]
    counts = np.full((3, len(AUTHORITIES)), np.nan)
    if (
        len(between) == 4 * span
        and _from_saps(sources, every_census()[EARLIER_CENSUS].authorities) is not None
    ):
        counts = np.stack(
            [_counts(sources, EARLIER_CENSUS)[1], _counts(sources, BASE_YEAR)[1], between.sum()]
        )
    pooled = np.where(CORK, counts[:, CORK].sum(axis=1, keepdims=True), counts)
    before, after, built = np.column_stack([counts.sum(axis=1), pooled])
    return pd.DataFrame(
        {
            "area": [STATE, *AUTHORITIES],
            "measured_over": [STATE, *np.where(CORK, "Cork City and County", AUTHORITIES)],
            f"dwellings_{EARLIER_CENSUS}": before,
            f"dwellings_{BASE_YEAR}": after,
            "completions": built,
            "rate": (built - (after - before)) / span / before,
        }
    )
