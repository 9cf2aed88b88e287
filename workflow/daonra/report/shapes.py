"""The shapes of the `boundaries` bundle, as maps and the GeoPackage use them."""

from collections.abc import Sequence

import numpy as np
import shapely

from daonra.core.errors import DaonraError
from daonra.report.results import Results

CREDIT = "Boundaries: Tailte Éireann (CC BY 4.0), generalised."


def has_shapes(results: Results) -> bool:
    return "shapes" in results.bundles["boundaries"]


def boundary_notes(results: Results) -> list[str]:
    bundle = results.bundles["boundaries"]
    return bundle["notes"]["note"].tolist() if "notes" in bundle else []


def shapes_of(results: Results, level: str, ids: Sequence[str]) -> np.ndarray:
    """In ITM metres; None where the boundary file has none. `level` is area, authority, county or region."""
    if not has_shapes(results):
        advice = "They come with the downloads, or from ed_boundaries_2022.geojson in a mirror."
        raise DaonraError(" ".join(boundary_notes(results) or ["This run has no boundaries to map.", advice]))
    table = results.bundles["boundaries"]["shapes"]
    known = dict(table.loc[table["level"] == level, ["id", "wkb"]].to_numpy())
    return shapely.from_wkb(np.array([known.get(each) for each in ids], object))


def generalised(shapes: np.ndarray, detail: float = 30) -> np.ndarray:
    """Fewer points, the more so the larger the shape: small urban areas are the ones seen close up."""
    return shapely.simplify(shapes, np.clip(np.sqrt(np.nan_to_num(shapely.area(shapes))), 500, 6000) / detail)


def rings(shape: shapely.Geometry | None) -> list[np.ndarray]:
    """Outlines run one way and holes the other, which is how a renderer tells them apart."""
    parts = shapely.get_parts(shapely.normalize(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]
