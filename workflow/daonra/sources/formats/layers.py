"""Read a user's GIS layer: its attributes as a table, and its shapes in Irish Transverse Mercator."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.errors
import pyogrio.raw
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from daonra.core.errors import DaonraError
from daonra.sources.formats.sheet import Sheet
from daonra.sources.formats.tabular import cell_text, opening, tidy

ITM = "EPSG:2157"
IRELAND = shapely.box(380_000, 480_000, 800_000, 1_000_000)  # ITM metres, with room to spare
LAYER_SUFFIXES = (".gpkg", ".geojson", ".json", ".shp")


def read_layer(path: Path) -> tuple[Sheet, np.ndarray]:
    opening(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            layers = [name for name, geometry in pyogrio.list_layers(path) if geometry]
            if len(layers) != 1:
                raise DaonraError(
                    f"{path}: must hold one layer with shapes, not {len(layers)}: {', '.join(layers)}"
                )
            about, _, geometry, values = pyogrio.raw.read(path, layer=layers[0], force_2d=True)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise DaonraError(f"{path}: is damaged, or not a GeoPackage") from error
    if not len(geometry):
        raise DaonraError(f"{path}: has no features")
    cells = {
        name: ["" if pd.isna(value) else tidy(cell_text(value)) for value in column.tolist()]
        for name, column in zip(about["fields"], values, strict=True)
    }
    sheet = Sheet(
        str(path), pd.DataFrame(cells, np.arange(len(geometry)) + 1, dtype=object), row_word="feature"
    )
    try:
        return sheet, in_itm(shapely.from_wkb(geometry, on_invalid="fix"), about["crs"])
    except DaonraError as error:
        raise DaonraError(f"{path}: {error}") from error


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
