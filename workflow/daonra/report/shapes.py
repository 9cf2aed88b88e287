"""The shapes of the `boundaries` bundle, as maps and the GeoPackage use them."""

from collections.abc import Sequence

import numpy as np
import shapely

from daonra.core.errors import DaonraError
from daonra.harmonise.census.boundaries import dissolved
from daonra.report.results import Results
from daonra.sources.formats.layers import in_itm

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


def place_shapes(results: Results, areas: np.ndarray) -> np.ndarray:
    """Of the places below authorities: as given, or the EDs that mostly lie in them. A town is a circle."""
    tables = results.bundles["places"]
    given = tables["shapes"].set_index(["level", "id"])["wkb"] if "shapes" in tables else {}
    zones = results.bundles["zones"]["zones"]
    centres = shapely.centroid(areas)
    known = zones["lon"].notna().to_numpy() & ~zones["zone"].duplicated(keep=False).to_numpy()
    if known.any():  # the middle of its people is nearer a town than the middle of its land
        centres[known] = in_itm(shapely.points(zones.loc[known, ["lon", "lat"]].to_numpy()), "EPSG:4326")
    table = results.areas[["area_id", "population"]].assign(
        shape=areas, x=shapely.get_x(centres), y=shapely.get_y(centres)
    )
    parts = dict(iter(tables["shares"].merge(table.dropna()).groupby(["level", "place_id"])))

    def shape(key: tuple[str, str]) -> shapely.Geometry | None:
        if key in given or (own := parts.get(key)) is None:
            return shapely.from_wkb(given[key]) if key in given else None
        if key[0] != "town":
            return dissolved(own.loc[own["share"] >= min(0.5, own["share"].max()), "shape"])
        people = own["share"] * own["population"] + 1e-9
        middle = shapely.Point(np.average(own[["x", "y"]], axis=0, weights=people * own["share"]))
        return middle.buffer(400 + 11 * np.sqrt(people.sum()), quad_segs=6)

    keys = results.places.query("level != 'authority'")[["level", "place_id"]].itertuples(
        index=False, name=None
    )
    return np.array(list(map(shape, keys)), object)


def generalised(shapes: np.ndarray, detail: float = 30) -> np.ndarray:
    """Fewer points, the more so the larger the shape: small urban areas are the ones seen close up."""
    return shapely.simplify(shapes, np.clip(np.sqrt(np.nan_to_num(shapely.area(shapes))), 500, 6000) / detail)


def rings(shape: shapely.Geometry | None) -> list[np.ndarray]:
    """Outlines run one way and holes the other, which is how a renderer tells them apart."""
    parts = shapely.get_parts(shapely.normalize(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]
