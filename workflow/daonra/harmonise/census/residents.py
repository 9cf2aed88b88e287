"""The CSO's April estimate of usual residents, by region, sex and single year of age."""

import numpy as np
import pandas as pd

from daonra.core.ages import FIVE_YEAR_BANDS, spread
from daonra.core.categories import AGES, BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITIES, COUNTIES, REGION_OF_COUNTY, REGIONS, by_county, by_region
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised, share
from daonra.harmonise.census.areas import area_table
from daonra.harmonise.census.saps_arrays import saps_by_age
from daonra.harmonise.census.visitors import resident_share
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

OPEN_AGE = 99  # the CSO's single years end with "99 and over"


def build(sources: Sources, settings: Settings) -> Tables:
    people = county_residents(sources, year := settings["cohort"]["base_year"])
    if year == BASE_YEAR and settings.get("drop_visitors", True):
        people = _without_visitors(people, area_table(sources, settings["geography"]))
    return {
        "residents": long_table(
            people[None], "population", year=[year], county=COUNTIES, sex=SEXES, age=range(AGES)
        )
    }


def _without_visitors(people: np.ndarray, areas: pd.DataFrame) -> np.ndarray:
    """As in the base population, a county's census-night visitors give way to the rest of its region."""
    counts = areas.assign(residents=areas["population"] * resident_share(areas)).groupby("county")
    totals = counts[["residents", "population"]].sum().reindex(list(COUNTIES), fill_value=0)
    kept = people * share(totals["residents"].to_numpy(), totals["population"].to_numpy())[:, None, None]
    return kept * share(by_region(people), by_region(kept))[REGION_OF_COUNTY]


def county_residents(sources: Sources, year: int) -> np.ndarray:
    """County × sex × age: each region's residents, shared among its counties as in the nearer census."""
    earlier = sources.table("saps_2016") if abs(year - 2016) < abs(year - BASE_YEAR) else None
    if earlier is not None:
        census = by_county(saps_by_age(earlier))
    elif (latest := census_by_county(sources)) is not None:
        census = latest
    else:
        name = "population_by_county_sex_2022"
        census = sources.resource_grid(name, "population", county=COUNTIES, sex=SEXES)[..., None]
    weights = census + 0.1
    return usual_residents(sources, year)[REGION_OF_COUNTY] * weights / by_region(weights)[REGION_OF_COUNTY]


def usual_residents(sources: Sources, year: int) -> np.ndarray:
    """Region × sex × age. The State's single ages are met exactly, and the regions' rounded bands nearly."""
    bands = _regional_bands(sources, year)
    state = _state_by_age(sources, year, bands.sum(axis=0))
    census = census_by_county(sources) if year == BASE_YEAR else None
    people = (
        np.broadcast_to(state, (len(REGIONS), *state.shape)) if census is None else by_region(census) + 0.1
    )
    for _ in range(30):
        people = spread(bands, FIVE_YEAR_BANDS, people)
        people = people * share(state, people.sum(axis=0))
    return people


def census_by_county(sources: Sources) -> np.ndarray | None:
    """County × sex × age on census night 2022, if the run has the table."""
    if sources.table("FY006A") is None:
        return None
    counts = sources.table_grid("FY006A", authority=AUTHORITIES, sex=SEXES, age=range(101))
    counts = np.concatenate([counts[..., :OPEN_AGE], counts[..., OPEN_AGE:].sum(-1, keepdims=True)], axis=-1)
    return _open_out(by_county(counts), sources)


def _regional_bands(sources: Sources, year: int) -> np.ndarray:
    axes = {"region": REGIONS, "sex": SEXES, "age_from": FIVE_YEAR_BANDS}
    if sources.table("PEA04") is not None:
        return sources.table_grid("PEA04", "value", year=[year], **axes)[0]
    if year != BASE_YEAR:
        raise DaonraError(
            f"PEA04: a base year of {year} needs this table; the bundled tables are for {BASE_YEAR}"
        )
    return sources.resource_grid("population_by_region_2022", "population", **axes)


def _state_by_age(sources: Sources, year: int, bands: np.ndarray) -> np.ndarray:
    if sources.table("PEA11") is not None:
        counts = sources.table_grid("PEA11", year=[year], sex=SEXES, age=range(OPEN_AGE + 1))[0]
        return _open_out(counts, sources)
    young, old = "single_year_age_shares_2022", "single_year_age_shares_85_plus_2016"
    pattern = np.hstack(
        [
            sources.resource_grid(young, "share", sex=SEXES, age=range(85)),
            sources.resource_grid(old, "share", sex=SEXES, age=range(85, OPEN_AGE + 1)),
        ]
    )
    people = spread(bands, FIVE_YEAR_BANDS, _open_out(pattern, sources))
    if year == BASE_YEAR:  # the bands are rounded to the hundred, but the total is published exactly
        published = sources.resource("cso_projected_population").query("area == 'State' and year == @year")
        people *= published["population"].iloc[0] / people.sum()
    return people


def _open_out(counts: np.ndarray, sources: Sources) -> np.ndarray:
    """Share the last age group among ages 99 to 105, dying off as those of 99 do."""
    name = "life_table_2016"
    dying = sources.resource_grid(name, "qx", sex=SEXES, age=[OPEN_AGE])
    tail = normalised((1 - dying) ** np.arange(AGES - OPEN_AGE), axis=1)
    return np.concatenate([counts[..., :OPEN_AGE], counts[..., OPEN_AGE:] * tail], axis=-1)
