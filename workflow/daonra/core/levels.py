"""Tables with a row for each year and place."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from daonra.core.geography import COUNTIES, REGION_OF_COUNTY, REGIONS, STATE

LEVELS = np.array(["state", *["region"] * len(REGIONS), *["county"] * len(COUNTIES)])
NAMES = np.array([STATE, *REGIONS, *COUNTIES])
_MEMBERS = np.vstack(
    [np.ones(len(COUNTIES)), np.arange(len(REGIONS))[:, None] == REGION_OF_COUNTY, np.eye(len(COUNTIES))]
)


def at_every_level(values: np.ndarray) -> np.ndarray:
    """Year × county × ... added up to year × (State, regions, counties) × ..."""
    return np.einsum("lc,yc...->yl...", _MEMBERS, values)


def level_table(years: range, columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """From arrays that are year × (State, regions, counties)."""
    shape = (len(years), len(NAMES))
    keys = {"year": np.array(years)[:, None], "level": LEVELS, "area": NAMES}
    return pd.DataFrame(
        {name: np.broadcast_to(values, shape).ravel() for name, values in {**keys, **columns}.items()}
    )


def yearly_by_area(years: range, areas: pd.DataFrame, columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each year and area, with the areas' own columns first. From arrays that are year × area."""
    rows = pd.DataFrame({"year": years}).merge(areas, how="cross")
    shape = (len(years), len(areas))
    return rows.assign(**{name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})
