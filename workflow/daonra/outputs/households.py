"""A scenario's households and dwellings."""

import numpy as np
import pandas as pd

from daonra.core.categories import HouseholdType, codes
from daonra.core.geography import AUTHORITIES, authority_codes, by_county
from daonra.core.grids import long_table
from daonra.core.levels import LEVELS, NAMES, at_every_level
from daonra.io.run_counts import RunCounts, measure


def household_counts(counts: RunCounts) -> np.ndarray:
    """Households and persons × type × year × area. A run that does not follow households has only the base year's."""
    table = np.array(
        [
            [measure(counts.tables, "areas", f"{kind}_{what}") for kind in codes(HouseholdType)]
            for what in ("households", "persons")
        ],
        float,
    )
    if not counts.metadata["follows_households"]:
        table[:, :, 1:] = np.nan
    return table / counts.metadata["scale"]


def dwelling_counts(counts: RunCounts) -> dict[str, np.ndarray]:
    """Year × area."""
    stock, holiday_homes, built, lost = (
        measure(counts.tables, "areas", name) for name in ("dwellings", "holiday_homes", "built", "lost")
    )
    completions, losses = np.diff([built, lost], axis=1, prepend=0)
    table = np.array([stock, completions, losses, holiday_homes], float)
    if not counts.metadata["follows_households"]:
        table[:, 1:] = np.nan
    names = ("dwellings", "completions", "dwellings_lost", "holiday_homes")
    return dict(zip(names, table / counts.metadata["scale"], strict=True))


def household_table(counts: RunCounts, areas: pd.DataFrame) -> pd.DataFrame:
    members = np.eye(len(AUTHORITIES))[authority_codes(areas["authority"])]
    own = (household_counts(counts) @ members).transpose(3, 2, 1, 0)
    both = np.concatenate([at_every_level(by_county(own).swapaxes(0, 1)), own.swapaxes(0, 1)], axis=1)
    levels, names = np.append(LEVELS, ["authority"] * len(AUTHORITIES)), np.append(NAMES, AUTHORITIES)
    table = long_table(
        both[..., 0],
        "households",
        year=counts.years,
        area=range(len(names)),
        household_type=codes(HouseholdType),
    )
    table.insert(1, "level", levels[table["area"]])
    return table.assign(area=names[table["area"]], persons=both[..., 1].ravel())
