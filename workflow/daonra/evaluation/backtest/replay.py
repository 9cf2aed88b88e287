"""The real simulation, from an earlier census to the next, with the national totals that occurred."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from daonra.base.population import initialise
from daonra.config.population import StartSettings
from daonra.config.scenario import Scenario
from daonra.core.categories import AGES
from daonra.core.geography import AUTHORITIES, REGIONS
from daonra.core.rounding import round_systematically
from daonra.harmonise.reference.backtest import NEXT_CENSUS, period_tables
from daonra.io.bundles import Tables, array
from daonra.io.person_files import Persons
from daonra.io.run_counts import measure
from daonra.model.simulate import Simulation

BORROWED = ("marital_status", "citizenship", "recent_immigrant", "education", "economic_status")


def replay(
    bundles: Mapping[str, Tables], donors: Persons, methods: Scenario, start: int, scale: float, seeds: int
) -> pd.DataFrame:
    """Each area's censuses, and its `simulated` population at the last: the mean of the runs."""
    tables = period_tables(bundles["backtest"], start)
    base = earlier_population(tables, bundles, donors, start, scale)
    simulated = simulate_period(bundles, base, methods, start, seeds)
    return pd.concat([tables["areas"][["area_id", "county"]], tables["censuses"]], axis=1).assign(
        simulated=simulated
    )


def simulate_period(
    bundles: Mapping[str, Tables], base: Persons, methods: Scenario, start: int, seeds: int
) -> np.ndarray:
    tables, end = period_tables(bundles["backtest"], start), NEXT_CENSUS[start]
    inputs = {**bundles, "areas": tables, "rates": tables, "history": tables}
    scenario = as_it_happened(methods, end)
    total = np.zeros(len(tables["areas"]))
    for seed in range(1, seeds + 1):
        counts = Simulation(replace(base, columns=dict(base.columns)), inputs, scenario, end, seed).finish()
        total += measure(counts.tables, "areas", "population")[-1]
    return total / seeds / base.metadata["scale"]


def as_it_happened(methods: Scenario, end: int) -> Scenario:
    """A scenario's methods, without its view of the future or anything fitted to later data."""
    kept = methods.model_dump(include={"mortality", "destinations", "families", "work"})
    return Scenario.model_validate(
        kept
        | {
            "follow_estimates_to": end,
            "fertility": {"tfr": 0},  # the known births and migrants take the place of these
            "migration": {"immigrants": 0, "emigrants": 0, "age_schedule": "census"},
            "moves": {"flows": "2016", "response": methods.moves.response, "age_profiles": "census"},
        }
    )


def earlier_population(
    tables: Tables, bundles: Mapping[str, Tables], donors: Persons, year: int, scale: float
) -> Persons:
    """Each area's total in its authority's ages, with other attributes from anyone in the State of that sex and age."""
    areas = tables["areas"]
    shares = array(tables["structure"], "share")[pd.Index(AUTHORITIES).get_indexer(areas["authority"])]
    counts = round_systematically(shares * areas["population"].to_numpy()[:, None, None], 0.5)
    area, cell = np.divmod(np.repeat(np.arange(counts.size, dtype=np.int32), counts.ravel()), 2 * AGES)
    donor_cell = donors.columns["sex"] * np.uint8(AGES) + donors.columns["age"]
    in_order = np.argsort(donor_cell, kind="stable")
    sizes = np.bincount(donor_cell, minlength=2 * AGES)
    # A cell with no donor is at the very top of the ages, and takes the last one before it.
    drawn = np.where(sizes[cell] > 0, np.random.default_rng(year).random(len(cell)) * sizes[cell], -1).astype(
        np.int64
    )
    rows = in_order[(sizes.cumsum() - sizes)[cell] + drawn]
    columns = {
        "person_id": np.arange(len(cell), dtype=np.int32),
        "area_id": area.astype(np.uint16),
        "sex": (cell // AGES).astype(np.uint8),
        "age": (cell % AGES).astype(np.uint8),
        **{name: donors.columns[name][rows] for name in BORROWED},
    }
    regions = np.zeros((len(REGIONS), *counts.shape[1:]))
    np.add.at(regions, pd.Index(REGIONS).get_indexer(areas["region"]), counts)
    own = {"residents": pd.DataFrame({"persons": regions.ravel()}), "households": tables["households"]}
    census = Persons(columns, {"area_id": areas["area_id"].tolist()})
    people = initialise(
        census,
        areas,
        {**bundles["start"], **own},
        bundles["study"],
        StartSettings(scale=scale, drop_visitors=False),
    )
    graduation = people.columns["graduation_year"]
    graduation[graduation > 0] -= people.metadata["year"] - year
    return replace(people, metadata=people.metadata | {"year": year})
