"""A scenario's areas for a GIS: a polygon for each, with a column for each year."""

from io import BytesIO

import pandas as pd
import pyarrow as pa
import pyogrio
import shapely

from daonra.io.atomic import PathLike, atomic
from daonra.report.results import Results
from daonra.report.shapes import CREDIT, shapes_of
from daonra.report.wide import area_names, by_year, measures_by_year
from daonra.sources.formats.layers import ITM


def write_geopackage(results: Results, path: PathLike) -> None:
    shapes = shapes_of(results, "area", results.areas["area_id"])
    parts = [
        area_names(results),
        by_year(results, {"population": results.by_area("population")}, results.years),
        by_year(results, results.ranges()),
        measures_by_year(results),
    ]
    table = pd.concat(parts, axis=1).round(4)
    polygons = [shapely.multipolygons(shapely.get_parts(shape)) if shape else None for shape in shapes]
    package = BytesIO()  # GDAL would not say why a disk refused it
    pyogrio.write_arrow(
        pa.Table.from_pandas(table.assign(geom=shapely.to_wkb(polygons)), preserve_index=False),
        package,
        geometry_name="geom",
        layer=f"areas_{results.scenario}",
        driver="GPKG",
        crs=ITM,
        geometry_type="MultiPolygon",
        dataset_options={"VERSION": "1.2"},  # older releases of QGIS warn of later versions
        layer_options={"DESCRIPTION": f"{results.source(local=True)} {CREDIT}"},
    )
    with atomic(path) as draft:
        draft.write_bytes(package.getvalue())
