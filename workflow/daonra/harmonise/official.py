"""The CSO's projections, against which results are calibrated and compared. No model reads them."""

from collections.abc import Mapping
from typing import Any

from daonra.bundle import Tables
from daonra.geography import REGIONS, STATE
from daonra.harmonise.grids import figure_grid, long_table, table_grid
from daonra.sources.store import Sources

VARIANTS = ("M1", "M2", "M3")
YEARS = range(2022, 2058)
PUBLISHED_AGES = range(100)  # the last is 99 and over
REGIONAL_YEAR = 2042
RATIOS = ("young", "old")


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    axes = {"scenario": VARIANTS, "region": REGIONS, "ratio": RATIOS}
    cso, semipro = (
        figure_grid(sources, "dependency_ratios", f"{who}_percent", **axes) for who in ("cso", "semipro")
    )
    totals = sources.figure("cso_projected_population").replace({"area": {"State": STATE}})
    tables = {"ratios": long_table(cso, "cso", **axes).assign(semipro=semipro.ravel()), "totals": totals}
    if sources.table("PEC19") is not None:
        people = table_grid(sources, "PEC19", sex=["T"], scenario=VARIANTS, year=YEARS, age=PUBLISHED_AGES)
        tables["ages"] = long_table(people, "population", scenario=VARIANTS, year=YEARS, age=PUBLISHED_AGES)
    return tables
