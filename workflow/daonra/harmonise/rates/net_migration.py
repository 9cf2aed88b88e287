"""Each county's net migration by sex and age, from how its cohorts changed between censuses."""

import logging
from itertools import pairwise

import numpy as np
import pandas as pd

from daonra.config.catalogue import censuses
from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import ADULT_AGE, AGES
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised
from daonra.harmonise.census.residents import census_by_county, county_residents
from daonra.sources.store import Sources

log = logging.getLogger(__name__)

TABLE = "county_net_migration"
RATED_AGES = range(1, 86)  # reached in the year; older people are in the censuses' open group
FIRST_BAND, OPEN_COHORT = 20, 80  # the censuses give single years only below the first

# What is assumed of the rates before the censuses are seen. Chosen on the choosing counties of 2016-2022.
USUAL_RATE = 0.03  # their standard deviation
ALIKE_WITHIN = 3  # years of age
SEXES_ALIKE = 0.98  # a correlation
CHANCE = 0.2  # the variance of the log of a cohort's change, times its people


def net_migration_table(sources: Sources) -> pd.DataFrame:
    """For the period that ends at each census, up to the run's. The bundled rates fill gaps, and a user's win."""
    stored = sources.resource(TABLE)
    is_own = not stored.equals(Sources().resource(TABLE))
    periods = {}
    for start, end in pairwise(sorted(year for year in censuses() if year <= sources.census.year)):
        is_stored = end in set(stored["census"])
        if not (is_own and is_stored):
            try:
                before, after = (_residents(sources, year) for year in (start, end))
                periods[end] = cohort_rates(before, after, end - start)[..., RATED_AGES]
            except DaonraError as gap:
                # A run on bundled tables alone has said so already.
                say = log.info if sources.manifest.get("mode", "bundled") == "bundled" else log.warning
                outcome = f"come from the bundled {TABLE}" if is_stored else "are left out"
                say("Counties' cohorts of %d to %d %s. %s.", start, end, outcome, gap)
        if is_stored and end not in periods:
            axes = {"census": [end], "county": COUNTIES, "sex": SEXES, "age": RATED_AGES}
            periods[end] = sources.resource_grid(TABLE, "rate", **axes)[0]
    if not periods:
        log.warning(
            "No census before %d shows counties' cohorts, so their ages follow the flows between them alone.",
            sources.census.year,
        )
    rates = np.reshape([*periods.values()], (len(periods), len(COUNTIES), len(SEXES), len(RATED_AGES)))
    return long_table(rates, "rate", census=[*periods], county=COUNTIES, sex=SEXES, age=RATED_AGES)


def _residents(sources: Sources, year: int) -> np.ndarray:
    """As a projection counts them, and not as they were on census night."""
    census = censuses()[year]
    if census_by_county(sources, census) is None:
        raise DaonraError(f"This run lacks {sources.describe(census.single_ages or census.authorities)}")
    return county_residents(sources, year)


def cohort_rates(before: np.ndarray, after: np.ndarray, years: int) -> np.ndarray:
    """County × sex × age: smooth yearly rates that add up to each cohort's change, over and above the State's.

    This is Gaussian-process regression, so a small cohort's change counts for less than a large one's.
    """
    starts = [*range(FIRST_BAND - years + 1), *range(FIRST_BAND, OPEN_COHORT + 1, 5)]
    start, end = (by_band(people, starts)[..., :-1] + 0.5 for people in (before, after[..., years:]))
    change = np.log(end / start / (end.sum(axis=0) / start.sum(axis=0)))

    ages = np.arange(AGES)
    older_by, adult = ages - ages[:, None], ages >= ADULT_AGE
    members = normalised(1.0 * (band_of_age(starts) == np.arange(len(starts) - 1)[:, None]), axis=1)
    reaches = np.kron(np.eye(len(SEXES)), members @ ((older_by > 0) & (older_by <= years)))
    # Children move with their parents and school leavers do not, so nothing is smoothed across that age.
    alike = np.exp(-0.5 * (older_by / ALIKE_WITHIN) ** 2) * (adult == adult[:, None])
    covariance = USUAL_RATE**2 * np.kron([[1, SEXES_ALIKE], [SEXES_ALIKE, 1]], alike) @ reaches.T
    rates = [
        covariance @ np.linalg.solve(reaches @ covariance + np.diag(CHANCE / people.ravel()), seen.ravel())
        for people, seen in zip(start, change, strict=True)
    ]
    return np.reshape(rates, before.shape)
