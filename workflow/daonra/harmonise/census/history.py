"""What earlier censuses say about how each area is growing against its county."""

import numpy as np
import pandas as pd

from daonra.core.categories import BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITIES, COUNTIES, COUNTY_OF_AUTHORITY
from daonra.harmonise.census.areas import area_table
from daonra.harmonise.census.visitors import resident_share
from daonra.io.bundles import Tables
from daonra.sources.history import CROSSWALK, History, read_history
from daonra.sources.store import Settings, Sources

HALF_TRUSTED_AT = (
    1000  # people: the past growth of a zone of this size counts half, and of a smaller one less
)
FASTEST = 0.06  # a year: anything beyond it was one estate, and does not go on


def build(sources: Sources, settings: Settings) -> Tables:
    history = read_history(settings["history"])
    areas = area_table(sources, settings["geography"])
    zones = areas["area_id"].map(history.eds.set_index("area_id")["zone"])
    if zones.isna().any() and len(areas) > len(AUTHORITIES):
        lost = areas[zones.isna()].iloc[0]
        raise DaonraError(
            f"history: {CROSSWALK} lacks {zones.isna().sum()} EDs, such as {lost['name']} ({lost.area_id})"
        )
    trends = growth_trends(history, BASE_YEAR).reindex(zones).fillna(0).reset_index(drop=True)
    trends.loc[resident_share(areas) < 1, "past_growth"] = 0.0  # it grew by visitors
    return {"trends": trends}


def zone_authorities(history: History) -> pd.Series:
    """The authority of most of each zone's EDs."""
    return (
        history.eds.groupby("zone")["authority"]
        .agg(lambda names: names.mode()[0])
        .loc[history.populations.index]
    )


def growth_trends(history: History, census: int) -> pd.DataFrame:
    """Each zone's yearly growth up to a census, and the log of its size, both against its county's people."""
    earlier = [year for year in history.populations if year < census]
    if census not in history.populations or not earlier:
        raise DaonraError(f"{history.file}: needs the census of {census} and one before it")
    before, now = history.populations[earlier[-1]], history.populations[census]
    county = zone_authorities(history).map(
        dict(zip(AUTHORITIES, np.array(COUNTIES)[COUNTY_OF_AUTHORITY], strict=True))
    )

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(county).transform("sum")

    growth = np.log(now / before / (total(now) / total(before))) / (census - earlier[-1])
    return pd.DataFrame(
        {
            "past_growth": growth.clip(-FASTEST, FASTEST) * now / (now + HALF_TRUSTED_AT),
            "relative_size": np.log(now) - total(now * np.log(now)) / total(now),
        }
    )
