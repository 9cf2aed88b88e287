"""The CSO's projections, against which results are calibrated and compared. No model reads them."""

from collections.abc import Mapping
from typing import Any

from daonra.core.categories import CSO_SCENARIOS
from daonra.core.geography import REGIONS, STATE
from daonra.core.grids import long_table
from daonra.io.bundles import Tables
from daonra.sources.store import Sources

YEARS = range(2022, 2058)
PUBLISHED_AGES = range(100)  # the last is 99 and over
REGIONAL_YEAR = 2042
RATIOS = ("young", "old")


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    axes = {"scenario": CSO_SCENARIOS, "region": REGIONS, "ratio": RATIOS}
    cso, semipro = (
        sources.resource_grid("dependency_ratios", f"{who}_percent", **axes) for who in ("cso", "semipro")
    )
    totals = sources.resource("cso_projected_population").replace({"area": {"State": STATE}})
    tables = {"ratios": long_table(cso, "cso", **axes).assign(semipro=semipro.ravel()), "totals": totals}
    if sources.table("PEC19") is not None:
        people = sources.table_grid(
            "PEC19", sex=["T"], scenario=CSO_SCENARIOS, year=YEARS, age=PUBLISHED_AGES
        )
        tables["ages"] = long_table(
            people, "population", scenario=CSO_SCENARIOS, year=YEARS, age=PUBLISHED_AGES
        )
    return tables
