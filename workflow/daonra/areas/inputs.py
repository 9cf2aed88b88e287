"""What the area model starts from."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from daonra.areas.places import Places
from daonra.areas.stock import Stock
from daonra.config.scenario import Scenario
from daonra.io.bundles import Tables


@dataclass(frozen=True)
class Inputs:
    """`stock` and `planned` are in units of `scale`, as the counties' people and households must be."""

    bundles: Mapping[str, Tables]
    scenario: Scenario
    years: range
    scale: float
    places: Places
    stock: Stock
    planned: pd.DataFrame  # `area`, `year`, `dwellings` and any `household_size`
