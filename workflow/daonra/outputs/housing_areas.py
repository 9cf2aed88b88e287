"""Housing demand from the simulated people, by local authority and by area."""

from dataclasses import replace

import numpy as np
import pandas as pd

from daonra.cohort.housing import Demand, authority_demand, census_housing, heads, headship_rates
from daonra.config.housing import Housing
from daonra.core.geography import AUTHORITIES, authority_codes
from daonra.core.levels import yearly_by_area
from daonra.core.raking import share
from daonra.io.bundles import Tables
from daonra.io.run_counts import RunCounts

FEWEST_HOUSEHOLDS = 200  # simulated; below this, chance is about a third of a decade's demand
LEAST_IN_HOUSEHOLDS = 0.8


def simulated_demand(
    counts: RunCounts, areas: pd.DataFrame, bundle: Tables, housing: Housing
) -> tuple[Demand, Demand]:
    """By authority, and by area. The areas of an authority add up to it."""
    people = np.moveaxis(counts.tables["area_ages"].sum(axis=3), 0, -1) / counts.metadata["scale"]
    authority = authority_codes(areas["authority"])
    members = np.eye(len(AUTHORITIES))[authority]
    together = members.T @ people
    census = replace(census_housing(bundle, -1), residents=together[0])
    whole = authority_demand(counts.years, together, census, bundle, housing)

    def shared_out(totals: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return weights * share(totals, weights @ members)[..., authority]

    households = shared_out(census.households, areas["households"].fillna(1).to_numpy(float))
    dwellings = shared_out(census.dwellings, areas["dwellings"].fillna(1).to_numpy(float))
    expected = heads(people, headship_rates(counts.years, census, bundle, housing))
    # At a small scale an area may start with no simulated adult, and so with no level of its own.
    weights = np.where(expected[0] > 0, expected * share(households, expected[0]), households + expected)
    rates = whole.obsolescence_rates[authority]
    return whole, Demand(
        counts.years, people.sum(axis=2), shared_out(whole.households, weights), dwellings, rates
    )


def area_demand(demand: Demand, areas: pd.DataFrame, scale: float) -> pd.DataFrame:
    caution = np.select(
        [
            areas["persons_in_households"] < LEAST_IN_HOUSEHOLDS * areas["population"],
            demand.households[0] * scale < FEWEST_HOUSEHOLDS,
        ],
        ["many outside households", "few households"],
        "",
    )
    names = areas[["area_id", "name", "authority", "county"]]
    return yearly_by_area(demand.years, names, demand.columns() | {"caution": caution})
