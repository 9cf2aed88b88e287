"""What a planner expects: a scenario's `dwellings.sites`, and its plans for named `areas`."""

import pandas as pd

from daonra.config.scenario import Scenario
from daonra.io.bundles import Tables

NUMBERS = {"year": int, "dwellings": float, "household_size": float}  # a size only where a plan gives one


def planned_dwellings(plans: Tables, scenario: Scenario) -> pd.DataFrame:
    """A row for each area, town and year. `plans` is the scenario's bundle of that name."""
    rows = [
        (part["area_id"], part["town_id"], year, part["part"] * dwellings, plan.household_size)
        for name, plan in scenario.areas.items()
        for part in plans["named"][plans["named"]["plan"] == name].to_dict("records")
        for year, dwellings in plan.dwellings.items()
    ]
    named = pd.DataFrame(rows, columns=["area_id", "town_id", *NUMBERS])
    return pd.concat([named, plans.get("sites")], ignore_index=True).astype(NUMBERS)
