"""What a planner expects: a scenario's `dwellings.sites`, and its plans for named `areas`."""

import numpy as np
import pandas as pd

from daonra.model.run import Run


def planned_dwellings(run: Run) -> pd.DataFrame:
    """`year, area, dwellings`, and `household_size` where a plan gives it."""
    rows = [
        (year, area, part * dwellings, plan.household_size)
        for name, plan in run.scenario.areas.items()
        for area, part in areas_of(run, name)["part"].items()
        for year, dwellings in plan.dwellings.items()
    ]
    if "sites" in run.bundles.get("plans", {}):
        sites = _by_area(run, run.bundles["plans"]["sites"])
        rows += zip(sites["year"], sites.index, sites["dwellings"], np.full(len(sites), np.nan), strict=True)
    table = pd.DataFrame(rows, columns=["year", "area", "dwellings", "household_size"], dtype=float)
    return table.astype({"year": int, "area": int}).assign(dwellings=table["dwellings"] * run.scale)


def areas_of(run: Run, plan: str) -> pd.DataFrame:
    named = run.bundles["plans"]["named"]
    return _by_area(run, named[named["plan"] == plan])


def _by_area(run: Run, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.set_axis(pd.Index(run.places.areas["area_id"]).get_indexer(rows["area_id"]))
