"""The dwellings that a planner expects: a scenario's `dwellings.sites`, and its plans for single `areas`."""

import numpy as np
import pandas as pd

from daonra.config.scenario import AreaPlan
from daonra.core.area_names import find_area
from daonra.core.errors import DaonraError
from daonra.model.run import Run


def area_plans(run: Run) -> dict[int, AreaPlan]:
    plans = {find_area(run.places.areas, name): plan for name, plan in run.scenario.areas.items()}
    if len(plans) < len(run.scenario.areas):
        raise DaonraError("areas: two of the names stand for the same area")
    return plans


def planned_dwellings(run: Run) -> pd.DataFrame:
    """`year, area, dwellings`, and `household_size` where a plan gives it."""
    rows = [
        (year, area, dwellings, plan.household_size)
        for area, plan in area_plans(run).items()
        for year, dwellings in plan.dwellings.items()
    ]
    if "sites" in run.bundles:
        sites = run.bundles["sites"]["sites"]
        areas = pd.Index(run.places.areas["area_id"]).get_indexer(sites["area_id"])
        rows += zip(sites["year"], areas, sites["dwellings"], np.full(len(sites), np.nan), strict=True)
    table = pd.DataFrame(rows, columns=["year", "area", "dwellings", "household_size"], dtype=float)
    return table.astype({"year": int, "area": int}).assign(dwellings=table["dwellings"] * run.scale)
