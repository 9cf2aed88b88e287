"""One period of the back-test: what the censuses counted in each zone, and what each replay made of it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.core.geography import COUNTIES
from daonra.harmonise.census.zones import populations
from daonra.io.bundles import Bundle, array
from daonra.io.tables import read_parquet

# Where only one period can teach a method, it is chosen on these counties and scored on the others.
CHOOSING_COUNTIES = COUNTIES[::2]


@dataclass
class Period:
    """Every table has a row for each zone, in one order."""

    places: pd.DataFrame  # county, authority, lea
    people: pd.DataFrame  # a column for each census year, up to the period's end
    replays: dict[str, pd.DataFrame]  # by method: five-year bands, the mean of the runs
    ages: tuple[pd.DataFrame, pd.DataFrame] | None = None  # SAPS age groups at the start and the end
    households: dict[str, float] = field(default_factory=dict)  # the State's at the end, by method
    occupied: float = math.nan  # the State's occupied dwellings at the later census
    county_ages: dict[int, np.ndarray] = field(default_factory=dict)  # by census: county × five-year band
    county_residents: np.ndarray | None = None  # the same for usual residents, at the start

    @property
    def years(self) -> list[int]:
        return sorted(self.people)

    @property
    def name(self) -> str:
        return "{}-{}".format(*self.years[-2:])


def read_period(outcome: Path, files: Sequence[Path]) -> Period:
    """From a period's bundle `backtest`, and those of the files that are its runs: each in its method's folder."""
    bundle, runs = Bundle(outcome), defaultdict(list)
    for file in files:
        if file.parents[1] == outcome.parents[1]:
            runs[file.parent.name].append(read_parquet(file))
    zone = bundle["zones"]["zone"]
    zones = bundle["zones"].groupby("zone").first()
    people = populations(zones)
    replays = {
        name: pd.concat(each).groupby(level=0).mean().groupby(zone).sum(min_count=1)
        for name, each in runs.items()
    }
    households = {name: table.pop("households").sum(min_count=1) for name, table in replays.items()}
    period = Period(zones[["county", "authority", "lea"]], people.loc[:, people.notna().all()], replays)
    period.households = households
    period.occupied = zones.get(f"occupied_{period.years[-1]}", pd.Series()).sum(min_count=1)
    counted = bundle["county_ages"]
    period.county_ages = {
        year: array(counted[counted["census"] == year], "people")[0] for year in set(counted["census"])
    }
    period.county_residents = array(bundle["county_residents"], "people")
    if "ages_start" in bundle:
        before, after = (
            bundle[name].set_index("zone").loc[zones.index] for name in ("ages_start", "ages_end")
        )
        period.ages = before, after
    return period
