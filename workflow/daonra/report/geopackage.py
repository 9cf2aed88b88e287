"""A scenario's areas for a GIS: a polygon for each, with a column for each year."""

import numpy as np
import pandas as pd
import pyogrio.raw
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
    with atomic(path) as draft:
        pyogrio.raw.write(
            draft,
            shapely.to_wkb(shapes),
            [np.asarray(cells) for _, cells in table.items()],
            list(table.columns),
            layer=f"areas_{results.scenario}",
            driver="GPKG",
            crs=ITM,
            geometry_type="MultiPolygon",
            promote_to_multi=True,
            dataset_options={"VERSION": "1.2"},  # older releases of QGIS warn of later versions
            layer_options={"DESCRIPTION": f"{results.source(local=True)} {CREDIT}"},
        )
