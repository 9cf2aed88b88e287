"""Zones: groups of EDs that keep their boundaries from one census to the next."""

import pandas as pd

from daonra.config.catalogue import Census, censuses
from daonra.sources.cso.saps import POPULATION, ed_code
from daonra.sources.history import read_history
from daonra.sources.store import Sources

PLACES = Sources().resource("authorities")
# A SAPS column under its name in tables of zones.
MEASURES = {
    POPULATION: "population",
    "T6_8_T": "dwellings",
    "T6_8_O": "occupied",
    "T6_8_TA": "temporarily_absent",
    "T6_8_OVD": "vacant",
    "T6_8_UHH": "holiday_homes",
}


class Zones:
    """Those of the bundled crosswalk or, with `history`, the user's."""

    def __init__(self, sources: Sources, history: str | None = None) -> None:
        self._sources = sources
        crosswalk = sources.resource("ed_crosswalk")
        crosswalk["ed"] = crosswalk["ed"].str.split("/")
        crosswalk = crosswalk.explode("ed", ignore_index=True).set_index("ed").rename(index=_area_id)
        self._zone, self.given, self._history = crosswalk["zone"], pd.DataFrame(), None
        if history:
            self._history = read_history(history)
            own, self.given = self._history.eds.set_index("area_id")["zone"], self._history.populations
            # An ED that the user does not list goes with its crosswalk zone, if that lies in one of theirs.
            inside = (
                own.groupby(self._zone.reindex(own.index)).agg(["first", "nunique"]).query("nunique == 1")
            )
            itself = pd.Series(self.given.index, self.given.index)
            self._zone = own.combine_first(self._zone.map(inside["first"]).dropna()).combine_first(itself)
        self.centres = crosswalk[["lon", "lat"]].groupby(self._zone.reindex(crosswalk.index)).mean()

    def of(self, areas: pd.DataFrame) -> pd.Series:
        """Each area's zone, or that of the earlier ED that it was part of. Missing if neither has one."""
        zones = areas["area_id"].map(self._zone).astype("str")
        return (
            zones.fillna(areas["earlier_ed"].map(_area_id).map(self._zone))
            if "earlier_ed" in areas
            else zones
        )

    def counts(self, census: Census) -> pd.DataFrame | None:
        """Zone × the columns that the census published for its EDs. None without them."""
        if (eds := self._sources.table(census.eds)) is None or (zones := self.of(eds)).isna().all():
            return None
        return eds.filter(regex=r"^T\d").copy().groupby(zones.rename("zone")).sum()

    def measures(self, until: int) -> pd.DataFrame:
        """Zone × such columns as `vacant_2016`, for every census up to a year. The user's totals come first."""
        tables = [self.given.loc[:, [year <= until for year in self.given]].add_prefix("population_")]
        for year, census in censuses().items():
            if year <= until and (counts := self.counts(census)) is not None:
                tables.append(counts.filter(list(MEASURES)).rename(columns=MEASURES).add_suffix(f"_{year}"))
        table = pd.concat(tables, axis=1).astype(float)
        return (
            table.loc[:, ~table.columns.duplicated()]
            .sort_index(axis=1)
            .rename_axis(index="zone", columns=None)
        )

    def as_areas(self, year: int) -> pd.DataFrame:
        """The user's zones as an ED file that has nothing but totals. Each is in the authority of most of its EDs."""
        assert self._history is not None
        authority = self._history.eds.groupby("zone")["authority"].agg(lambda names: names.mode()[0])
        zones = self.given.index
        columns = {"authority": authority[zones], POPULATION: self.given[year].astype("int64")}
        return pd.DataFrame({"area_id": zones, "name": zones, **columns}, zones).reset_index(drop=True)


def populations(measures: pd.DataFrame) -> pd.DataFrame:
    """The columns of population, by year."""
    return measures.filter(regex=r"^population_").rename(columns=lambda name: int(name.rpartition("_")[2]))


def _area_id(label: str) -> str:
    return ed_code(label) or label.lower()
