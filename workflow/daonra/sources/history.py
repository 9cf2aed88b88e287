"""A user's census totals for zones that keep their boundaries from one census to the next."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from daonra.core.errors import DaonraError
from daonra.core.geography import find_authority
from daonra.sources.cso.labels import is_total
from daonra.sources.formats.tabular import read_table

POPULATIONS, CROSSWALK = "zone_population", "ed_zones"


@dataclass
class History:
    populations: pd.DataFrame  # zone × census year
    eds: pd.DataFrame  # area_id, zone, authority
    file: Path  # of the populations, for messages


def read_history(folder: str) -> History:
    path = _find(folder, POPULATIONS)
    totals, sheet = read_table(path, {"zone": str, "year": int, "population": int}, named_by="zone")
    totals["zone"] = totals["zone"].map(_zone_key)
    sheet.refuse((totals["population"] <= 0).rename(sheet.column("population")), "is not above zero")
    sheet.refuse_repeats(totals[["zone", "year"]])
    populations = totals.pivot(index="zone", columns="year", values="population")
    for zone, year in populations.isna().stack().loc[lambda gaps: gaps].index:
        raise DaonraError(f"{path}: zone {zone} has no population for {year}")

    eds, sheet = read_table(_find(folder, CROSSWALK), {"area_id": str, "zone": str, "authority_code": str})
    eds = eds[~(eds["area_id"].map(is_total) | eds["area_id"].eq("") & eds["zone"].map(is_total))]
    eds = eds.assign(
        area_id=eds["area_id"].str.lower(),
        zone=eds["zone"].map(_zone_key),
        authority=eds["authority_code"].map(find_authority),
    )
    sheet.refuse(eds["authority"].isna().rename(sheet.column("authority_code")), "is not a local authority")
    sheet.refuse(~eds["zone"].isin(populations.index).rename(sheet.column("zone")), f"is not in {path.name}")
    sheet.refuse_repeats(eds[["area_id"]])
    for zone in populations.index.difference(eds["zone"]):
        raise DaonraError(f"{path}: zone {zone} has no ED in {CROSSWALK}")
    return History(
        populations.astype(float), eds[["area_id", "zone", "authority"]].reset_index(drop=True), path
    )


def _zone_key(zone: str) -> str:
    """The same after a spreadsheet has dropped leading zeros or changed the case."""
    return zone.upper().lstrip("0") or "0"


def _find(folder: str, name: str) -> Path:
    files = sorted(Path(folder).expanduser().iterdir())
    found = [
        path
        for path in files
        if path.stem.lower() == name and path.suffix.lower() in (".csv", ".txt", ".xlsx", ".xls", ".ods")
    ]
    if len(found) != 1:
        raise DaonraError(
            f"history: {folder} must hold one file named {name}.csv or {name}.xlsx, not {len(found)}"
        )
    return found[0]
