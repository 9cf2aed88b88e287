"""Read a user's GIS layer: its attributes as a table, and its shapes in Irish Transverse Mercator."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.errors
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from daonra.core.errors import DaonraError
from daonra.sources.formats.sheet import Sheet
from daonra.sources.formats.tabular import cell_text, opening, tidy

ITM = "EPSG:2157"
IRELAND = shapely.box(380_000, 480_000, 800_000, 1_000_000)  # ITM metres, with room to spare
LAYER_SUFFIXES = (".gpkg", ".geojson", ".json", ".shp")


def read_features(path: Path) -> tuple[pd.DataFrame, np.ndarray]:
    """The attributes and shapes of a file's one layer. An error leaves it to the caller to name the file."""
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on rings that are repaired later
            layers = [name for name, geometry in pyogrio.list_layers(path) if geometry]
            if len(layers) != 1:
                raise DaonraError(f"must hold one layer with shapes, not {len(layers)}: {', '.join(layers)}")
            about, table = pyogrio.read_arrow(path, layer=layers[0])
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise DaonraError("is damaged, or not a GeoPackage or GeoJSON") from error
    features = table.to_pandas(integer_object_nulls=True)
    shapes = shapely.from_wkb(features.pop(about["geometry_name"] or "wkb_geometry"), on_invalid="fix")
    return features, in_itm(shapely.force_2d(np.asarray(shapes)), about["crs"])


def read_layer(path: Path) -> tuple[Sheet, np.ndarray]:
    opening(path)
    try:
        features, shapes = read_features(path)
    except DaonraError as error:
        raise DaonraError(f"{path}: {error}") from error
    if not len(shapes):
        raise DaonraError(f"{path}: has no features")
    cells = features.astype(object).map(lambda value: "" if pd.isna(value) else tidy(cell_text(value)))
    return Sheet(str(path), cells.astype(object).set_axis(cells.index + 1), row_word="feature"), shapes


def in_itm(shapes: np.ndarray, crs: str | None) -> np.ndarray:
    # GeoJSON that names no system counts as degrees, but Tailte Éireann's own layer is in ITM.
    if (
        crs in (None, "EPSG:4326", "EPSG:4979")
        and shapely.intersects(shapely.envelope(shapes), IRELAND).any()
    ):
        return shapes
    try:
        transformer = Transformer.from_crs(crs or "EPSG:4326", ITM, always_xy=True)
        return shapely.transform(
            shapes, lambda xy: np.column_stack(transformer.transform(xy[:, 0], xy[:, 1], errcheck=True))
        )
    except ProjError as error:
        raise DaonraError(f"its coordinates are not {crs}") from error
