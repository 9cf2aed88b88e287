"""Both engines beside the CSO's projections, and beside each other. Errors are the microsimulation's."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from daonra.cohort.indicators import cohort_summary
from daonra.cohort.projection import Projection
from daonra.cohort.scenario import project_scenario
from daonra.config.scenario import Scenario
from daonra.core.ages import BROAD_BANDS, FIVE_YEAR_BANDS, band_of_age
from daonra.core.categories import AGES
from daonra.harmonise.reference.published import REGIONAL_YEAR
from daonra.io.bundles import Tables
from daonra.io.run_counts import read_counts, run_folders
from daonra.outputs.ensemble import as_projection

ENGINES = ["microsimulation", "cohort"]
GROUPS = {"total": (0,), "broad": BROAD_BANDS, "five_year": FIVE_YEAR_BANDS}
COMPARED = ["population", "age_0_14", "age_15_64", "age_65_plus", "births", "deaths"]


@dataclass
class Results:
    """Long tables with a column for each engine."""

    measures: pd.DataFrame  # scenario, year, level, area, measure
    ages: pd.DataFrame  # scenario, year, age: the State


def both_engines(bundles: Mapping[str, Tables], scenarios: str, means: Sequence[str]) -> Results:
    """`scenarios` is JSON, of names and their assumptions. `means` are the files of their means of runs."""
    projections = {}
    for (name, scenario), folder in zip(json.loads(scenarios).items(), run_folders(means), strict=True):
        mean = as_projection(read_counts(folder, ["areas", "ages"]), bundles["areas"]["areas"])
        cohort = project_scenario(bundles, Scenario.model_validate_json(scenario), mean.years[-1])
        projections[name] = mean, cohort
    return gather(projections)


def gather(projections: Mapping[str, tuple[Projection, Projection]]) -> Results:
    """From each scenario's mean of runs and cohort projection."""
    measures: list[pd.DataFrame] = []
    ages: list[pd.DataFrame] = []
    for scenario, both in projections.items():
        keys = ["year", "level", "area", "measure"]
        summaries = [
            cohort_summary(p).melt(keys[:3], var_name="measure").set_index(keys)["value"] for p in both
        ]
        people = [
            pd.DataFrame(p.population.sum(axis=(1, 2)), p.years).stack().rename_axis(["year", "age"])
            for p in both
        ]
        for tables, pair in ((measures, summaries), (ages, people)):
            tables.append(
                pd.concat(pair, axis=1, keys=ENGINES, join="inner").reset_index().assign(scenario=scenario)
            )
    return Results(pd.concat(measures, ignore_index=True), pd.concat(ages, ignore_index=True))


def validate(
    results: Results, official: Tables, births: pd.DataFrame | None, deaths: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    published = official.get("ages", pd.DataFrame({"scenario": [], "year": [], "age": [], "population": []}))
    by_age = results.ages.assign(age=results.ages["age"].clip(upper=99))
    by_age = by_age.groupby(["scenario", "year", "age"], as_index=False)[ENGINES].sum()
    by_age = published.rename(columns={"population": "cso"}).astype({"scenario": "str"}).merge(by_age)
    compared = results.measures[results.measures["measure"].isin(COMPARED)].query("cohort > 0")
    tables = {
        "totals": _totals(results, official),
        "ages": _ages(by_age),
        "births": _births(results, by_age, births),
        "deaths": _with_error(_beside(results, "deaths", deaths)),
        "regions": _regions(results, official),
        "engines": _with_error(
            compared[["scenario", "year", "level", "area", "measure", *ENGINES]], "cohort"
        ),
    }
    return tables | {"summary": _checks(tables)}


def _with_error(table: pd.DataFrame, truth: str = "cso") -> pd.DataFrame:
    return table.assign(error_percent=100 * (table["microsimulation"] / table[truth] - 1)).reset_index(
        drop=True
    )


def _measure(results: Results, name: str, *levels: str) -> pd.DataFrame:
    rows = results.measures[results.measures["measure"].eq(name) & results.measures["level"].isin(levels)]
    return rows[["scenario", "area", "year", *ENGINES]]


def _totals(results: Results, official: Tables) -> pd.DataFrame:
    published = official["totals"].rename(columns={"population": "cso"})
    return _with_error(published.merge(_measure(results, "population", "state", "region")))


def _ages(by_age: pd.DataFrame) -> pd.DataFrame:
    tables = []
    for group, starts in GROUPS.items():
        band = np.searchsorted(starts, by_age["age"], side="right") - 1
        bands = by_age.assign(
            group=group, age_from=np.array(starts)[band], age_to=np.array([*starts[1:], AGES])[band] - 1
        )
        tables.append(
            bands.groupby(["scenario", "year", "group", "age_from", "age_to"], as_index=False)[
                ["cso", *ENGINES]
            ].sum()
        )
    return _with_error(pd.concat(tables))


def _beside(results: Results, events: str, published: pd.DataFrame | None) -> pd.DataFrame:
    """The State's births or deaths, in the years of the user's copy of the CSO's table. Without it, no rows."""
    ours = _measure(results, events, "state").drop(columns="area")
    return (
        ours[:0].assign(cso=0.0)[["scenario", "year", "cso", *ENGINES]]
        if published is None
        else published.merge(ours)
    )


def against_estimates(results: Results, published: pd.DataFrame) -> pd.DataFrame:
    """The State's five-year bands beside the CSO's estimates (PEA08), in the years that both have."""
    cso = published.query("sex == 'T'").rename(columns={"value": "cso"}).drop(columns="sex")
    bands = np.array(FIVE_YEAR_BANDS)[band_of_age(FIVE_YEAR_BANDS)[results.ages["age"]]]
    ours = results.ages.assign(age_from=bands).groupby(["scenario", "year", "age_from"], as_index=False)
    table = cso.merge(ours[ENGINES].sum())
    return _with_error(table[["scenario", "year", "age_from", "age_to", "cso", *ENGINES]])


def _births(results: Results, by_age: pd.DataFrame, published: pd.DataFrame | None) -> pd.DataFrame:
    """Births where the user has the CSO's table of them; for other scenarios, the number aged under one."""
    infants = by_age[by_age["age"].eq(0) & by_age["year"].gt(by_age["year"].min())].drop(columns="age")
    tables = [infants.assign(basis="aged under 1")]
    if published is not None:
        births = _beside(results, "births", published)
        tables = [births.assign(basis="births"), tables[0][~infants["scenario"].isin(births["scenario"])]]
    table = _with_error(pd.concat(tables))
    return table[[*table.columns.drop("basis"), "basis"]]


def _regions(results: Results, official: Tables) -> pd.DataFrame:
    ours = pd.concat(
        _measure(results, f"{ratio}_dependency", "region").assign(ratio=ratio) for ratio in ("young", "old")
    )
    ours = ours[ours["year"] == REGIONAL_YEAR].drop(columns="year").rename(columns={"area": "region"})
    return _with_error(official["ratios"].merge(ours))


def _checks(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The size of error that each comparison shows, and whether its target was used in calibration."""
    ages, regions, engines = tables["ages"], tables["regions"], tables["engines"]
    by_variant = {"M1": "yes"} | dict.fromkeys(("M2", "M3"), "yearly migration totals only")
    in_view = dict.fromkeys(by_variant, "yes")  # `moves.convergence_years` was set to meet them
    totals = tables["totals"].query("area == 'Ireland' and year == 2057")
    checks = [
        ("State total in 2057", totals, "max", 2.0, by_variant),
        ("State total, worst year", ages.query("group == 'total'"), "max", 0.3, by_variant),
        ("Ages 0-14, 15-64 and 65+, worst year", ages.query("group == 'broad'"), "max", 1.0, by_variant),
        (
            "Five-year bands below 85, worst year",
            ages.query("group == 'five_year' and age_from < 85"),
            "max",
            3.0,
            by_variant,
        ),
        ("Regional dependency ratios in 2042, mean", regions, "mean", 2.0, in_view),
        ("Regional dependency ratios in 2042, worst", regions, "max", 5.0, in_view),
        (
            "Regions' populations against the cohort model, worst year",
            engines.query("measure == 'population' and level != 'county'"),
            "max",
            0.5,
            dict.fromkeys(by_variant, "no"),
        ),
    ]
    rows = [
        (check, scenario, value, limit, "percent", value <= limit, fitted[scenario])
        for check, table, statistic, limit, fitted in checks
        for scenario, value in table["error_percent"].abs().groupby(table["scenario"]).agg(statistic).items()
    ]
    return pd.DataFrame(rows, columns=["check", "scenario", "value", "limit", "unit", "passes", "fitted"])
