"""Fit the rates that nobody publishes, so that the base year's living arrangements by sex and age hold steady."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from daonra.config.dwellings import Dwellings
from daonra.config.scenario import Scenario
from daonra.core.categories import Arrangement
from daonra.core.raking import normalised, share
from daonra.harmonise.census.households import FITTED_RATES, RATE_BANDS
from daonra.io.atomic import PathLike
from daonra.io.bundles import Tables, array
from daonra.io.tables import read_metadata
from daonra.model.run import Run
from daonra.model.simulate import Simulation

YEARS, ROUNDS, STEP = 2, 8, 0.6
# Few teenagers form unions.
# Older people are more often in couples than those who follow them will be, which no rate should hide.
MOST_UNIONS = ((18, 25, 35, 45, 55, 65, 75), (0.02, 0.3, 0.3, 0.06, 0.025, 0.008, 0.002))
LIMITS: dict[str, tuple[float, Any]] = {
    "leave_home": (0.03, 0.4),
    "form_union": (0.001, np.interp(RATE_BANDS, *MOST_UNIONS)),
    "share": (0.02, 0.99),
}


def fit_household_rates(base: PathLike, bundles: Mapping[str, Tables], scenario: Scenario) -> pd.DataFrame:
    """The rates are those of a time when everyone who looks for a dwelling finds one."""
    table, scenario = (
        bundles["households"]["rates"],
        scenario.model_copy(update={"dwellings": Dwellings(observed=False)}),
    )
    for seed in range(ROUNDS):
        own = {**bundles, "households": {**bundles["households"], "rates": table}}
        model = Simulation(base, own, scenario, read_metadata(base)["year"] + YEARS, seed)
        before = _shares(model.run)
        for _ in range(YEARS):
            model.step()
        after, rates = _shares(model.run), {name: array(table, name) for name in FITTED_RATES}
        # Each rate moves by what would undo the drift in the share that it governs, among those whom it acts on.
        changes = {
            "leave_home": share(after["with_parents"] - before["with_parents"], before["with_parents"]),
            "form_union": share(before["partnered"] - after["partnered"], 1 - before["partnered"]),
            "share": (after["alone_if_single"] - before["alone_if_single"])
            / (2 * array(table, "think_again")),
        }
        fitted = {name: np.clip(rates[name] + STEP * changes[name], *LIMITS[name]) for name in FITTED_RATES}
        table = table.assign(**{name: values.ravel() for name, values in fitted.items()})
    return table[["sex", "age_from", *FITTED_RATES]]


def _shares(run: Run) -> dict[str, np.ndarray]:
    people = normalised(run.count("arrangement", "sex", (0, *RATE_BANDS))[..., 1:], axis=0)
    alone, sharing = people[Arrangement.ALONE], people[Arrangement.SHARING]
    partnered = people[Arrangement.COHABITING] + people[Arrangement.MARRIED]
    return {
        "with_parents": people[Arrangement.WITH_PARENTS],
        "partnered": partnered,
        "alone_if_single": share(alone, alone + sharing),
    }
