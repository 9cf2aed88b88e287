"""Moves inside the State: how many, of what age, and between which counties."""

import numpy as np
import pandas as pd

from daonra.core.categories import BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised
from daonra.harmonise.census.areas import authority_counts
from daonra.harmonise.census.saps_arrays import county_totals
from daonra.sources.store import Sources

MOVER_BANDS = (1, *range(5, 90, 5))
CENSUSES = (2016, BASE_YEAR)
PROFILES = ("within", "between")  # counties


def move_tables(sources: Sources) -> dict[str, pd.DataFrame]:
    census = sources.census.year
    flows = np.stack([county_flows(sources, flows_known_in(min(year, census))) for year in CENSUSES])
    profiles = np.stack([_profile(sources, kind) for kind in PROFILES])
    if census < BASE_YEAR:  # counties' own profiles are of a later census, so only their mean may be used
        national = [normalised(np.tensordot(flows[0].sum(axis=1), profile, 1)) for profile in profiles]
        profiles = np.repeat(np.stack(national)[:, None], len(COUNTIES), axis=1)
    return {
        "county_flows": long_table(flows, "movers", census=CENSUSES, origin=COUNTIES, destination=COUNTIES),
        "mover_ages": long_table(
            profiles, "share", profile=PROFILES, county=COUNTIES, sex=SEXES, age_from=MOVER_BANDS
        ),
        "within_county": long_table(_within_county(sources), "movers", county=COUNTIES),
    }


def flows_known_in(year: int) -> int:
    """The last census up to a year whose flows between counties are bundled, or else the first."""
    return max((census for census in CENSUSES if census <= year), default=CENSUSES[0])


def county_flows(sources: Sources, year: int) -> np.ndarray:
    """Origin × destination, in the year before a census."""
    table = sources.resource(f"county_migration_{year}").set_index("origin")
    flows = np.array(table.loc[list(COUNTIES), [county.lower() for county in COUNTIES]], float, order="C")
    np.fill_diagonal(flows, 0)
    return flows


def national_profile(sources: Sources) -> np.ndarray:
    """The age bands of all who moved between counties."""
    leavers = county_flows(sources, flows_known_in(sources.census.year)).sum(axis=1)
    return normalised(np.tensordot(leavers, _profile(sources, "between"), 1).sum(axis=0))


def _profile(sources: Sources, kind: str) -> np.ndarray:
    name = f"{kind}_county_movers_age_sex"
    return normalised(
        sources.resource_grid(name, "share", county=COUNTIES, sex=SEXES, age_from=MOVER_BANDS), (1, 2)
    )


def _within_county(sources: Sources) -> np.ndarray:
    if (movers := census_movers(sources, "T2_3EC")) is not None:
        return movers
    return sources.resource_grid("within_county_movers_2022", "movers", county=COUNTIES)


def census_movers(sources: Sources, column: str) -> np.ndarray | None:
    """A column of the table of usual residence a year ago, by county. None where bundled tables stand in."""
    if (saps := authority_counts(sources)) is not None and column in saps:
        return county_totals(saps, column)
    if sources.census.year != BASE_YEAR:
        file = sources.describe(sources.census.authorities)
        raise DaonraError(f"census: a run from {sources.census.year} needs {file}, with its column {column}")
    return None
