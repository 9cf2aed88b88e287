"""The shapes of the `boundaries` bundle, as maps and the GeoPackage use them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from daonra.core.errors import DaonraError
from daonra.harmonise.census.boundaries import dissolved
from daonra.report.results import Results
from daonra.sources.formats.layers import in_itm

CREDIT = "Boundaries: Tailte Éireann (CC BY 4.0), generalised."
MOST_ROOM = (
    2500  # metres that a town keeps clear around its centre: a city's circle lies under its neighbours
)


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
        return dissolved(own.loc[own["share"] >= min(0.5, own["share"].max()), "shape"])

    towns = _town_circles({key: own for key, own in parts.items() if key[0] == "town"})
    keys = results.places.query("level != 'authority'")[["level", "place_id"]].itertuples(
        index=False, name=None
    )
    return np.array([towns[key] if key in towns else shape(key) for key in keys], object)


def _town_circles(towns: Mapping[Any, pd.DataFrame]) -> dict[Any, shapely.Geometry]:
    """All that is known of where a town lies is its EDs, which it may share with others."""
    centres, radii = np.empty((len(towns), 2)), np.empty(len(towns))
    for at, own in enumerate(towns.values()):
        people = own["share"] * own["population"] + 1e-9
        centres[at] = np.average(own[["x", "y"]], axis=0, weights=people * own["share"])
        radii[at] = 400 + 11 * np.sqrt(people.sum())
    circles = shapely.buffer(shapely.points(spread_apart(centres, radii)), radii, quad_segs=6)
    return dict(zip(towns, circles, strict=True))


def spread_apart(centres: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Centres at which no circle hides another. Of two that overlap, the smaller gives way more."""
    room, turn = np.minimum(radii, MOST_ROOM), np.arange(len(radii))
    centres = centres + np.column_stack([np.cos(turn), np.sin(turn)])  # a metre, to part those on one spot
    for _ in range(200):
        one, other = KDTree(centres).query_pairs(2 * MOST_ROOM, output_type="ndarray").T
        between = centres[other] - centres[one]
        apart = np.hypot(*between.T)
        overlap = (room[one] + room[other] - apart).clip(min=0)
        if overlap.max(initial=0) < 1:
            break
        push = between * (overlap / apart / (radii[one] ** 2 + radii[other] ** 2))[:, None]
        np.add.at(centres, one, -push * radii[other, None] ** 2)
        np.add.at(centres, other, push * radii[one, None] ** 2)
    return centres


def generalised(shapes: np.ndarray, detail: float = 30) -> np.ndarray:
    """Fewer points, the more so the larger the shape: small urban areas are the ones seen close up."""
    return shapely.simplify(shapes, np.clip(np.sqrt(np.nan_to_num(shapely.area(shapes))), 500, 6000) / detail)


def rings(shape: shapely.Geometry | None) -> list[np.ndarray]:
    """Outlines run one way and holes the other, which is how a renderer tells them apart."""
    parts = shapely.get_parts(shapely.normalize(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]
