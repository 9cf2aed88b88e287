"""Shapes for maps, in Irish Transverse Mercator, and the further names of EDs. No projection needs either."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITIES, COUNTIES, COUNTY_OF_AUTHORITY, REGION_OF_COUNTY, REGIONS
from daonra.harmonise.census.areas import area_table
from daonra.io.bundles import Tables
from daonra.sources.formats.layers import IRELAND, read_features
from daonra.sources.store import Settings, Sources

log = logging.getLogger(__name__)

SLIVER = 60  # metres: a narrower gap between two EDs is an artefact of generalised boundaries


def build(sources: Sources, settings: Settings) -> Tables:
    """`shapes` has a row for each area, authority, county and region; `notes` says what is wrong with them."""
    areas, eds = area_table(sources, settings["geography"]), sources.table(sources.census.lookup)
    tables: dict[str, pd.DataFrame] = {}
    notes = [] if sources.census.boundaries else [f"There are no maps of the EDs of {sources.census.year}."]
    if eds is not None and (path := sources.boundaries()):
        try:
            eds = eds.merge(read_shapes(path), on="area_id", how="left")
            tables["shapes"] = _shapes(eds, areas)
            if missing := int(eds["shape"].isna().sum()):
                notes.append(
                    f"Maps leave out {missing:,} of {len(eds):,} EDs, which the boundary file lacks."
                )
        except DaonraError as error:
            notes.append(f"There are no maps. {Path(sources.describe(path.stem)).name}: {error}.")
    if eds is not None:
        tables["names"] = (
            eds.reindex(columns=["area_id", "name_irish", "ed_id", "lea"], fill_value="")
            .fillna("")
            .astype(str)
        )
    for note in notes:
        log.warning(note)
    return tables | ({"notes": pd.DataFrame({"note": notes})} if notes else {})


def read_shapes(path: Path) -> pd.DataFrame:
    """`area_id, lea, shape`: valid polygons in ITM, whatever system the file is in."""
    features, shapes = read_features(path)
    fields = features.rename(columns=str.upper)
    if (ids := fields.get("ED_GUID", fields.get("GUID"))) is None:
        raise DaonraError("its features have no ED_GUID")
    rows = pd.DataFrame({"area_id": ids, "lea": fields.get("CSO_LEA", ""), "shape": repaired(shapes)})
    rows = rows[shapely.intersects(rows["shape"], IRELAND)]
    if rows.empty:
        raise DaonraError("none of its polygons lies in Ireland")
    by_ed = rows.groupby(rows["area_id"].astype(str).str.strip("{} ").str.lower())
    return by_ed.agg(lea=("lea", "first"), shape=("shape", _joined)).reset_index()


def repaired(shapes: np.ndarray) -> np.ndarray:
    """Valid multipolygons, without the lines and points that a repair can leave."""

    def polygons(shape: shapely.Geometry | None) -> shapely.MultiPolygon:
        parts = shapely.get_parts(shapely.get_parts(shape))
        return shapely.MultiPolygon([part for part in parts if isinstance(part, shapely.Polygon)])

    return np.array([polygons(shape) for shape in shapely.make_valid(shapes)], object)


def _joined(parts: pd.Series) -> shapely.Geometry:
    return parts.iloc[0] if len(parts) == 1 else shapely.union_all(parts)


def _shapes(eds: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    eds = eds[eds["shape"].notna()]
    if eds.empty:
        raise DaonraError("none of its ED_GUID values is an ED of the census")
    authorities = [dissolved(eds.loc[eds["authority"] == name, "shape"]) for name in AUTHORITIES]
    counties = _grouped(authorities, COUNTY_OF_AUTHORITY)
    own = dict(zip(eds["area_id"], eds["shape"], strict=True))
    if not areas["area_id"].isin(own).any():  # the run's areas are the authorities
        own = {area.area_id: authorities[AUTHORITIES.index(area.authority)] for area in areas.itertuples()}
    levels = {
        "area": own,
        "authority": dict(zip(AUTHORITIES, authorities, strict=True)),
        "county": dict(zip(COUNTIES, counties, strict=True)),
        "region": dict(zip(REGIONS, _grouped(counties, REGION_OF_COUNTY), strict=True)),
    }
    rows = [
        (level, name, shapely.to_wkb(shape))
        for level, shapes in levels.items()
        for name, shape in shapes.items()
        if not shape.is_empty
    ]
    return pd.DataFrame(rows, columns=["level", "id", "wkb"])


def _grouped(shapes: list[shapely.Geometry], group: np.ndarray) -> list[shapely.Geometry]:
    return [dissolved(np.array(shapes, object)[group == at]) for at in range(group.max() + 1)]


def dissolved(shapes: Any) -> shapely.Geometry:
    """One shape from many, with the slivers between them closed."""
    if len(shapes) == 1:
        return next(iter(shapes))
    whole = shapely.union_all(shapes).buffer(SLIVER, quad_segs=1).buffer(-SLIVER, quad_segs=1)
    return repaired(np.array([whole.simplify(SLIVER / 3)], object))[0]
