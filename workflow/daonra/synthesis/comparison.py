"""Compare the methods: on the margins that they were fitted to, and on tables that they were not."""

import time

import numpy as np
import pandas as pd

from daonra.config.synthesis import Synthesis
from daonra.core.categories import AGES, Marital, Sex, Status, codes
from daonra.harmonise.census.margins import Margins
from daonra.io.bundles import Tables
from daonra.io.person_files import Columns
from daonra.synthesis.fit_tests import fit_by_table, flat_tables, statistics, tabulate
from daonra.synthesis.population import synthesise

# The five tables of Caulfield Curley et al. (2025), so that r and RMSE can be set beside theirs.
PAPER_TABLES = ["age_band", "marital_status", "household_size", "economic_status", "education"]


def assess(
    margins: Margins,
    seed: Tables,
    unfitted: Tables,
    regions: pd.Series,
    settings: Synthesis,
    areas: int | None,
    threads: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One method's row of the comparison, and its fit by area and table."""
    total = len(margins.area_ids)
    chosen = np.unique(np.linspace(0, total - 1, min(areas or total, total)).round().astype(int))
    # Further attributes are added in the same way whatever the method.
    core = {name: table for name, table in margins.tables.items() if name not in margins.further}
    margins = Margins(margins.area_ids, margins.ages, core, {}).of_areas(chosen)
    if (settings.method, settings.engine) != ("ipf", "mipfp"):  # compile before the clock starts
        synthesise(margins.of_areas(margins.ages.sum(axis=(1, 2)).argsort()[:1]), seed, settings)
    started = time.perf_counter()
    people = synthesise(margins, seed, settings, threads).columns
    seconds = time.perf_counter() - started

    counted = tabulate(people, margins)
    fit = fit_by_table(counted, margins)
    observed, expected = (
        np.hstack([flat_tables(m)[name] for name in PAPER_TABLES]) for m in (counted, margins)
    )
    overall = statistics(observed, expected)
    national = len(chosen) == total
    row = {
        "method": settings.method,
        "areas": len(chosen),
        "seconds": round(seconds, 1),
        "median_r": pd.Series(overall["pearson_r"]).median(),
        "median_rmse": np.median(overall["rmse"]),
        "areas_all_fitting": fit.groupby("area_id")["fits"].all().sum(),
        "absolute_error": fit["absolute_error"].sum(),
        "age_marital_error_percent": age_marital_error(people, unfitted["age_marital"])
        if national
        else np.nan,
        "age_marital_in_seed": seed["about"]["source"].iloc[0] != "survey",
        "adult_student_error_percent": (
            adult_student_error(people, regions, unfitted["adult_students"]) if national else np.nan
        ),
        "threads": threads,
    }
    return pd.DataFrame([row]), fit


def age_marital_error(people: Columns, published: pd.DataFrame) -> float:
    """The percentage of people who must change cell to give the State's sex × age × marital status."""
    census = published.set_index(["sex", "age_from", "marital_status"])["count"]
    starts = np.unique(published["age_from"])
    census = census.reindex(pd.MultiIndex.from_product([codes(Sex), starts, codes(Marital)]), fill_value=0)
    band = np.searchsorted(starts, people["age"], side="right") - 1
    cells = np.ravel_multi_index((people["sex"], band, people["marital_status"]), census.index.levshape)
    counts = np.bincount(cells, minlength=len(census))
    return 50 * np.abs(counts / max(counts.sum(), 1) - census / census.sum()).sum()


def adult_student_error(people: Columns, regions: pd.Series, published: pd.DataFrame) -> float:
    """The total absolute error in students aged 25-69 by region, sex and age, as a percentage of them."""
    region, names = pd.factorize(regions)
    shape = (len(names), len(Sex), AGES)
    cells = np.ravel_multi_index((region[people["area_id"]], people["sex"], people["age"]), shape)
    everyone, students = (
        np.bincount(among, minlength=np.prod(shape)).reshape(shape)
        for among in (cells, cells[people["economic_status"] == Status.S])
    )
    error = expected = 0.0
    for row in published[published["region"].isin(names)].itertuples():
        group = (names.get_loc(row.region), Sex[row.sex], slice(row.age_from, row.age_to + 1))
        expected += row.share * everyone[group].sum()
        error += abs(students[group].sum() - row.share * everyone[group].sum())
    return 100 * error / expected if expected else np.nan
