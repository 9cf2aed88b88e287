"""Margins for the 31 authorities from published figures alone, for runs without the SAPS.

Each authority has its own total, its county's sexes and households, and its region's ages and share of recent
immigrants. The rest is the State's pattern at those ages.
"""

import logging

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import COMMUNAL, WORKING_AGE, Education, Sex, Status, codes
from daonra.core.geography import AUTHORITIES
from daonra.core.raking import margin, normalised, rake
from daonra.core.rounding import split
from daonra.harmonise.census.cells import MARGIN_AXES, by_class
from daonra.harmonise.census.margins import Further, Margins
from daonra.harmonise.census.reconcile import offsets
from daonra.harmonise.census.single_years import authority_shares, by_sex_and_band, single_years, state_ages
from daonra.harmonise.seed.estimated_seed import estimated_seed, state_counts
from daonra.sources.store import Sources

log = logging.getLogger(__name__)


def estimated_margins(sources: Sources, areas: pd.DataFrame, further: dict[str, Further]) -> Margins:
    ids, ages, seed = areas["area_id"].tolist(), _ages(sources, areas), estimated_seed(sources)

    def whole(name: str, weights: np.ndarray, totals: np.ndarray) -> np.ndarray:
        return split(weights, totals, offsets(ids, name, totals.shape[1:]))

    by_sex = ages.sum(axis=-1)
    everyone = by_sex.sum(axis=1, keepdims=True)
    status = whole(
        "economic_status",
        expected(seed, ages, "economic_status")[..., :-1],
        ages[..., WORKING_AGE:].sum(axis=-1),
    )
    status = np.dstack([status, by_sex - status.sum(axis=-1)])
    without = status[..., Status.S] + status[..., Status.NA]
    levels = whole(
        "education", np.delete(expected(seed, ages, "education"), Education.NA, axis=-1), by_sex - without
    )
    arrivals = _immigrants(sources, areas)
    tables = {
        "education": np.insert(levels, Education.NA, without, axis=-1),
        "economic_status": status,
        "marital_status": whole("marital_status", expected(seed, ages, "marital_status"), by_sex),
        "citizenship": whole(
            "citizenship", expected(seed, ages, "citizenship").sum(axis=1, keepdims=True), everyone
        ),
        "recent_immigrant": np.dstack([everyone - arrivals, arrivals]),
        "household_size": _household_sizes(sources, areas),
    }
    for name, attribute in further.items():
        counted = status[..., attribute.open_to.any(axis=1)].sum(axis=(1, 2))[:, None]
        tables[name] = whole(name, _further_shares(sources, name)[None, None], counted)
    log.info("No SAPS file: the margins of the 31 authorities are estimated from published figures.")
    return Margins(ids, ages, tables, further)


def expected(seed: np.ndarray, ages: np.ndarray, name: str) -> np.ndarray:
    """Area × sex × category, at the State's shares for each sex and age."""
    shares = normalised(margin(seed, (0, 1, MARGIN_AXES[name][-1])), axis=-1)
    return np.einsum("asg,sgk->ask", by_class(ages), shares)


def _ages(sources: Sources, areas: pd.DataFrame) -> np.ndarray:
    ids, population = areas["area_id"].tolist(), areas["population"].to_numpy(np.int64)
    counties = sources.resource("population_by_county_sex_2022").pivot(index="county", columns="sex")[
        "population"
    ]
    by_sex = split(counties.loc[areas["county"], codes(Sex)].to_numpy(), population, 0.5)
    regions = sources.resource("population_by_region_2022").groupby("region")
    bands = np.stack([by_sex_and_band(regions.get_group(name), "population") for name in areas["region"]])
    bands = rake(
        bands,
        [((1, 2), by_band(state_ages(sources), FIVE_YEAR_BANDS)), ((0, 1), by_sex)],
        "authorities' ages",
    )
    bands = split(bands, by_sex, offsets(ids, "bands", (len(Sex),)))
    weights = authority_shares(sources)[[AUTHORITIES.index(name) for name in areas["authority"]]]
    return single_years(bands, FIVE_YEAR_BANDS, weights, offsets(ids, "age", bands.shape[1:]))


def _immigrants(sources: Sources, areas: pd.DataFrame) -> np.ndarray:
    regions = sources.resource("international_migrants_region").set_index("region")["immigrant_share"]
    in_region = areas["population"] / areas.groupby("region")["population"].transform("sum")
    total = np.array(state_counts(sources, "recent_immigrant")["yes"])
    return split((areas["region"].map(regions) * in_region).to_numpy(), total, 0.5)[:, None]


def _household_sizes(sources: Sources, areas: pd.DataFrame) -> np.ndarray:
    """The State's households by size, tilted to each authority's mean size."""
    state = sources.resource("state_shares_2022").query("table == 'T5_2'")["percent"].to_numpy()
    sizes = np.arange(1, COMMUNAL + 1)
    counties = sources.resource("households_by_county_2022").set_index("county")
    in_county = areas["population"] / areas.groupby("county")["population"].transform("sum")
    households, persons = (
        areas[column].fillna(areas["county"].map(counties[column]) * in_county).round().to_numpy(np.int64)
        for column in ["households", "persons_in_households"]
    )

    def tilted(mean: float) -> np.ndarray:
        tilt = brentq(lambda t: normalised(state * t**sizes, axis=-1) @ sizes - mean, 0.01, 100)
        return sizes * state * tilt**sizes

    private = split(np.array([tilted(mean) for mean in persons / households]), persons, 0.5)
    return np.column_stack([private, areas["population"].to_numpy(np.int64) - persons])[:, None]


def _further_shares(sources: Sources, name: str) -> np.ndarray:
    found = state_counts(sources, name, "state_shares_2022")
    if name == "occupation":  # first-job seekers are a percentage of adults, and the rest of the labour force
        status = state_counts(sources, "economic_status", "state_shares_2022")
        first_job = found.iloc[-1] / (status["W"] + status["UNE"])
        return np.append(normalised(found.to_numpy()[:-1], axis=-1) * (1 - first_job), first_job)
    return normalised(found.to_numpy(), axis=-1)
