"""Read a user's GIS layer: its attributes as a table, and its shapes in Irish Transverse Mercator."""

import html
import json
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.errors
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from daonra.core.errors import DaonraError
from daonra.io.text import decode, read_text
from daonra.sources.formats.grid import cell_text
from daonra.sources.formats.pages import tidy
from daonra.sources.formats.sheet import Sheet
from daonra.sources.formats.tabular import choose_name, is_map_markup
from daonra.sources.locate import parts_of

ITM = "EPSG:2157"
IRELAND = shapely.box(380_000, 480_000, 800_000, 1_000_000)  # ITM metres, with room to spare
_SHAPEFILE, _GEOPACKAGE, _FLATGEOBUF = b"\0\0\x27\x0a", b"SQLite format 3", b"fgb\x03"
_CUT_LETTER = re.compile(rb"(\xc2|\xc3|\xe2\x80?)$")  # a shapefile cuts its text at a byte, not at a letter
_HTML_PAIR = re.compile(r"<t[dh][^>]*>([^<]+)</t[dh]>\s*<td[^>]*>([^<]*)</td>", re.IGNORECASE)


def is_layer(start: bytes) -> bool:
    """From a file's first bytes."""
    return start.startswith((_SHAPEFILE, _GEOPACKAGE, _FLATGEOBUF)) or _is_json(start) or is_map_markup(start)


def read_features(path: Path) -> tuple[pd.DataFrame, np.ndarray]:
    """The attributes and shapes of a file's one layer. An error leaves it to the caller to name the file."""
    with _gdal():
        (layer,) = _layers(path, None)
        return _features(path, layer)


def read_layer(path: Path, start: bytes, name: str | None = None) -> tuple[Sheet, np.ndarray]:
    """`start` is the file's first bytes, and `name` chooses among its layers. An empty shape is None."""
    source = _as_utf8(path) if _is_json(start) else path
    try:
        with _gdal():
            if start.startswith(_SHAPEFILE):
                features, shapes = _shapefile(path, name)
            elif b"kml" in start and is_map_markup(start):
                features, shapes = _kml(path, name)
            else:
                (layer,) = _layers(source, name)
                # In memory, a layer has a new name each time that it is opened.
                features, shapes = _features(source, layer if source is path else None)
    except DaonraError as error:
        raise DaonraError(f"{path}: {error}") from error
    if not len(shapes):
        raise DaonraError(f"{path}: has no features")
    cells = features.astype(object).map(_cell).astype(object).set_axis(pd.RangeIndex(1, len(shapes) + 1))
    return Sheet(str(path), cells, row_word="feature"), shapes


@contextmanager
def _gdal() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on rings that are repaired later
            yield
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, OSError, UnicodeError) as error:
        raise DaonraError("is damaged, or not a GeoPackage, GeoJSON, shapefile or KML") from error


def _layers(source: Path | bytes, name: str | None, *, several: bool = False) -> list[str]:
    """Those with shapes, if any has: QGIS keeps its styles in a table beside them."""
    every = dict(pyogrio.list_layers(source).tolist())
    if name:
        return [choose_name("layer", name, every)]
    layers = [layer for layer, geometry in every.items() if geometry] or list(every)
    if not layers or (len(layers) > 1 and not several):
        raise DaonraError(
            f"must hold one layer with shapes, not {len(layers)}: {', '.join(layers)}"
            + ". For sites or places, name one under `sheet` in the config" * bool(layers)
        )
    return layers


def _features(source: Path | bytes, layer: str | None, **options: Any) -> tuple[pd.DataFrame, np.ndarray]:
    about, table = pyogrio.read_arrow(source, layer=layer, **options)
    features = table.to_pandas(integer_object_nulls=True)
    for column in features.columns[features.dtypes == "float32"]:
        features[column] = features[column].astype(str).astype(float)  # 0.1, and not 0.10000000149
    if (geometry := about["geometry_name"] or "wkb_geometry") not in features:
        return features, np.full(len(features), None)
    shapes = shapely.force_2d(np.asarray(shapely.from_wkb(features.pop(geometry), on_invalid="fix")))
    shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None  # empty ones too
    return features, in_itm(shapes, about["crs"])


def _is_json(start: bytes) -> bool:
    return start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")


def _as_utf8(path: Path) -> bytes:
    """GDAL reads no other encoding."""
    text = read_text(path, has_names=True)
    try:
        json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise DaonraError(f"{path}, line {error.lineno}: is cut off or not GeoJSON ({error.msg})") from error
    except RecursionError as error:
        raise DaonraError(f"{path}: is nested too deeply to be data") from error
    return text.encode()


def _shapefile(path: Path, name: str | None) -> tuple[pd.DataFrame, np.ndarray]:
    parts = {part.suffix.lower(): part for part in parts_of(path)}
    if missing := [path.stem + ending for ending in (".shx", ".dbf") if ending not in parts]:
        raise DaonraError(f"a shapefile is several files, and this one lacks {' and '.join(missing)}")
    for ending in (".shp", ".shx", ".dbf"):
        if _is_cut_off(part := parts.get(ending, path)):
            raise DaonraError(f"{part.name} is cut off; copy it again")
    (layer,) = _layers(path, name)
    stated = parts[".cpg"].read_bytes().strip().upper() if ".cpg" in parts else b""
    is_stated = stated and not stated.endswith((b"UTF-8", b"UTF8", b"65001", b"SYSTEM", b"1252"))
    try:
        # Latin-1 gives the bytes as they are. Programs often state no encoding, or a wrong one.
        features, shapes = _features(path, layer, encoding=None if is_stated else "ISO-8859-1")
    except _UnknownSystem as error:
        if ".prj" in parts:
            raise
        raise DaonraError(
            f"lacks {path.stem}.prj, which names its coordinate system, and it is in neither ITM nor degrees"
        ) from error
    return features if is_stated else features.astype(object).map(_decoded).rename(columns=_decoded), shapes


def _is_cut_off(part: Path) -> bool:
    """GDAL would give the features that are left, and no error."""
    with part.open("rb") as file:
        head = file.read(32).ljust(32, b"\xff")
    if part.suffix.lower() != ".dbf":
        return part.stat().st_size < 2 * struct.unpack_from(">I", head, 24)[0]
    records, header, each = struct.unpack_from("<IHH", head, 4)
    return part.stat().st_size < header + records * each


def _decoded(value: Any) -> Any:
    if not isinstance(value, str) or value.isascii():
        return value
    return decode(_CUT_LETTER.sub(b"", value.encode("latin-1")))


def _kml(path: Path, name: str | None) -> tuple[pd.DataFrame, np.ndarray]:
    """Each folder is a layer. ArcGIS writes a feature's attributes as a table in its description."""
    tables, shapes = zip(
        *(_features(path, layer) for layer in _layers(path, name, several=True)), strict=True
    )
    features = pd.concat([table.astype(object) for table in tables], ignore_index=True)
    described = features.filter(regex="(?i)^description$").map(_cell).sum(axis=1).astype(str)
    pairs = [
        {html.unescape(a): html.unescape(b).replace("<Null>", "") for a, b in _HTML_PAIR.findall(text)}
        for text in described
    ]
    features = pd.DataFrame(pairs, dtype=object).combine_first(features)
    return features.loc[:, features.map(_cell).ne("").any()], np.concatenate(shapes)


def _cell(value: Any) -> str:
    if isinstance(value, np.ndarray | list):
        return ", ".join(map(_cell, value))
    return "" if pd.isna(value) else tidy(cell_text(value))


class _UnknownSystem(DaonraError):
    pass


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
        cause = (
            f"its coordinates are not {crs}"
            if crs
            else "it names no coordinate system, and is in neither ITM nor degrees"
        )
        raise _UnknownSystem(cause) from error
