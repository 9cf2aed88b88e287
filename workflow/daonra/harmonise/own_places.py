"""The bundle `places`: the gazetteer, with the user's own levels. No simulation reads it."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from daonra.core.errors import DaonraError
from daonra.core.gazetteer import Gazetteer
from daonra.harmonise.census import boundaries, gazetteer
from daonra.harmonise.census.areas import area_table
from daonra.io.bundles import Tables
from daonra.sources.formats.layers import LAYER_SUFFIXES, read_layer
from daonra.sources.formats.tabular import read_sheet, without_totals
from daonra.sources.store import Settings, Sources

log = logging.getLogger(__name__)

NAMES, AREAS = (
    ("place", "name", "catchment"),
    ("area_id", "ed", "electoral division", "ed_guid", "guid", "ed_id"),
)
SLIVER = 0.02  # of an ED: generalised boundaries cannot tell less from none


def build(sources: Sources, settings: Settings) -> Tables:
    areas, tables = area_table(sources, settings["geography"]), dict(gazetteer.build(sources, settings))
    known, shapes = Gazetteer(areas, tables), []
    for level, file in settings["places"].items():
        if (path := Path(file).expanduser()).suffix.lower() in LAYER_SUFFIXES:
            own, outlines = _from_polygons(path, boundaries.build(sources, settings))
            shapes.append(
                pd.DataFrame(
                    {"level": level, "id": outlines.index, "wkb": shapely.to_wkb(outlines.to_numpy())}
                )
            )
        else:
            own = _from_table(path, known)
        _report(path, own, areas)
        more = gazetteer.listed(own.assign(level=level, place_id=own["name"]), areas)
        tables |= {name: pd.concat([tables[name], rows], ignore_index=True) for name, rows in more.items()}
    return tables | ({"shapes": pd.concat(shapes)} if shapes else {})


def _one_spelling(names: pd.Series) -> pd.Series:
    """Names that differ only in case, or in the shape of an apostrophe or dash, are one place."""
    return names.groupby(names.str.casefold().str.translate(str.maketrans("‘’–—", "''--"))).transform("first")


def _from_table(path: Path, known: Gazetteer) -> pd.DataFrame:
    sheet = read_sheet(path, [*NAMES, *AREAS, "share"])
    name, area = sheet.column(*NAMES), sheet.column(*AREAS)
    sheet = without_totals(sheet, [area])
    sheet.refuse(sheet.cells[[name, area]] == "", "stands where a name is needed")
    given = sheet.fractions("share")
    sheet.refuse((given == 0).rename(sheet.find("share")), "is no share at all; leave the row out")
    names, rows = _one_spelling(sheet.cells[name]), []
    for row, text in sheet.cells[area].items():
        try:
            shares = known.find(text).shares * given[row]
        except DaonraError as error:
            raise sheet.error(row, area, str(error)) from None
        ids = known.areas["area_id"].to_numpy()[shares > 0]
        rows.append(
            pd.DataFrame(
                {"name": names[row], "area_id": ids, "share": shares[shares > 0]},
                [row] * len(ids),
            )
        )
    own = pd.concat(rows)
    sheet.refuse_repeats(own[["name", "area_id"]], area)
    return own


def _from_polygons(path: Path, outlines: Tables) -> tuple[pd.DataFrame, pd.Series]:
    """An ED's people are taken to be spread evenly over it."""
    sheet, shapes = read_layer(path)
    if "shapes" not in outlines:
        raise DaonraError(
            f"{path}: polygons need the areas' boundaries, which this run lacks; give a table instead"
        )
    sheet.refuse(sheet.cells[name := sheet.column(*NAMES)] == "", "stands where a name is needed")
    shapes = pd.Series(boundaries.repaired(shapes), sheet.cells.index)
    for row in shapes.index[shapely.is_empty(shapes.to_numpy())]:
        raise sheet.error(row, None, "is not a polygon")
    places = shapes.groupby(_one_spelling(sheet.cells[name])).agg(
        lambda parts: shapely.union_all(parts.to_numpy())
    )
    eds = outlines["shapes"].query("level == 'area'")
    land = shapely.from_wkb(eds["wkb"].to_numpy())
    place, ed = shapely.STRtree(land).query(places.to_numpy(), predicate="intersects")
    share = shapely.area(shapely.intersection(places.to_numpy()[place], land[ed])) / shapely.area(land[ed])
    own = pd.DataFrame(
        {
            "name": places.index[place],
            "area_id": eds["id"].to_numpy()[ed],
            "share": np.where(share > 1 - SLIVER, 1, share),
        }
    )
    own = own[
        own["share"] >= np.minimum(SLIVER, own.groupby("name")["share"].transform("max")).clip(lower=1e-9)
    ]
    for lost in places.index.difference(own["name"]):
        raise DaonraError(f"{path}: '{lost}' lies in none of the run's areas")
    return own, places


def _report(path: Path, own: pd.DataFrame, areas: pd.DataFrame) -> None:
    covered = own.groupby("area_id")["share"].sum().reindex(areas["area_id"], fill_value=0).to_numpy()
    people = areas["population"].to_numpy()
    log.info(
        "%s: %d places hold %.1f%% of the State's people.",
        path,
        own["name"].nunique(),
        100 * covered.clip(max=1) @ people / people.sum(),
    )
    if len(twice := areas[covered > 1 + 2 * SLIVER]):
        first = twice.iloc[0]
        log.warning(
            "%s: places overlap in %d areas, whose people count in each. %s is in %s.",
            *(
                path,
                len(twice),
                first["name"],
                " and ".join(own.loc[own["area_id"] == first["area_id"], "name"]),
            ),
        )
