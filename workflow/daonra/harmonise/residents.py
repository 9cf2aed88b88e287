"""The CSO's April estimate of usual residents, by region, sex and single year of age."""

import numpy as np

from daonra.ages import FIVE_YEAR_BANDS, spread
from daonra.categories import AGES, BASE_YEAR
from daonra.errors import DaonraError
from daonra.geography import AUTHORITIES, COUNTIES, COUNTY_OF_AUTHORITY, REGIONS, by_region
from daonra.harmonise.grids import SEXES, grid
from daonra.raking import normalised, share
from daonra.sources.store import Sources

OPEN_AGE = 99  # the CSO's single years end with "99 and over"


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
    if (table := sources.table("FY006A")) is None:
        return None
    counts = grid(table, "value", "FY006A", authority=AUTHORITIES, sex=SEXES, age=range(101))
    counts = np.concatenate([counts[..., :OPEN_AGE], counts[..., OPEN_AGE:].sum(-1, keepdims=True)], axis=-1)
    by_county = np.zeros((len(COUNTIES), *counts.shape[1:]))
    np.add.at(by_county, COUNTY_OF_AUTHORITY, counts)
    return _open_out(by_county, sources)


def _regional_bands(sources: Sources, year: int) -> np.ndarray:
    axes = {"region": REGIONS, "sex": SEXES, "age_from": FIVE_YEAR_BANDS}
    if (table := sources.table("PEA04")) is not None:
        return grid(table, "value", "PEA04", year=[year], **axes)[0]
    if year != BASE_YEAR:
        raise DaonraError(
            f"PEA04: a base year of {year} needs this table; the bundled figures are for {BASE_YEAR}"
        )
    return grid(
        sources.figure("population_by_region_2022"), "population", "population_by_region_2022", **axes
    )


def _state_by_age(sources: Sources, year: int, bands: np.ndarray) -> np.ndarray:
    if (table := sources.table("PEA11")) is not None:
        counts = grid(table, "value", "PEA11", year=[year], sex=SEXES, age=range(OPEN_AGE + 1))[0]
        return _open_out(counts, sources)
    young, old = "single_year_age_shares_2022", "single_year_age_shares_85_plus_2016"
    pattern = np.hstack(
        [
            grid(sources.figure(young), "share", young, sex=SEXES, age=range(85)),
            grid(sources.figure(old), "share", old, sex=SEXES, age=range(85, OPEN_AGE + 1)),
        ]
    )
    people = spread(bands, FIVE_YEAR_BANDS, _open_out(pattern, sources))
    if year == BASE_YEAR:  # the bands are rounded to the hundred, but the total is published exactly
        published = sources.figure("cso_projected_population").query("area == 'State' and year == @year")
        people *= published["population"].iloc[0] / people.sum()
    return people


def _open_out(counts: np.ndarray, sources: Sources) -> np.ndarray:
    """Share the last age group among ages 99 to 105, dying off as those of 99 do."""
    name = "life_table_2016"
    dying = grid(sources.figure(name), "qx", name, sex=SEXES, age=[OPEN_AGE])
    tail = normalised((1 - dying) ** np.arange(AGES - OPEN_AGE), axis=1)
    return np.concatenate([counts[..., :OPEN_AGE], counts[..., OPEN_AGE:] * tail], axis=-1)
