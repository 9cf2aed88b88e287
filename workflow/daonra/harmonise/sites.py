"""Where each of a planner's sites lands, and the dwellings that it adds each year."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from daonra.core.area_names import find_area
from daonra.core.errors import DaonraError
from daonra.io.bundles import Tables
from daonra.sources.formats.sheet import Sheet
from daonra.sources.sites import read_sites

log = logging.getLogger(__name__)

SHORE = 250  # metres: generalised boundaries cut off quays and headlands


def build(path: Path, areas: pd.DataFrame, boundaries: Tables, years: range) -> Tables:
    """`landed` has a row for each site, and `sites` one for each area and year. `years` are those simulated."""
    sites, sheet = read_sites(path)
    area = _located(sites, sheet, areas, boundaries)
    by_year = sites.assign(
        area_id=areas["area_id"].to_numpy()[area],
        year=[
            range(first, last + 1)
            for first, last in zip(sites["first_year"], sites["last_year"], strict=True)
        ],
    )
    by_year["dwellings"] = sites["dwellings"] * sites["likelihood"] / by_year["year"].map(len)
    by_year = by_year.explode("year").astype({"year": int})
    if outside := by_year.loc[~by_year["year"].isin(years), "dwellings"].sum():
        log.warning(
            "%s: %.0f dwellings fall outside %d to %d, and are not built.", path, outside, years[0], years[-1]
        )
    by_year = by_year[by_year["year"].isin(years)]
    landed = sites.drop(columns=["place", "shape"]).assign(
        **{name: areas[name].to_numpy()[area] for name in ("area_id", "name", "authority")},
        dwellings_built=by_year["dwellings"].groupby(level=0).sum().reindex(sites.index, fill_value=0),
    )
    for site in landed.itertuples():
        log.info(
            "%s %s (%s) is in %s, %s.",
            sheet.row_word.title(),
            site.Index,
            site.site,
            site.name,
            site.authority,
        )
    return {
        "landed": landed.rename_axis("row").reset_index(),
        "sites": by_year.groupby(["area_id", "year"], as_index=False)[["dwellings"]].sum(),
    }


def _located(sites: pd.DataFrame, sheet: Sheet, areas: pd.DataFrame, boundaries: Tables) -> np.ndarray:
    """Each site's area. Coordinates decide where a site has both, and a polygon goes by a point inside it."""
    area = pd.Series(-1, sites.index)
    for place, rows in sites[sites["shape"].isna()].groupby("place"):
        try:
            area[rows.index] = find_area(areas, str(place))
        except DaonraError as error:
            raise sheet.error(rows.index[0], None, str(error)) from None
    if len(shapes := sites["shape"].dropna()):
        if "shapes" not in boundaries:
            raise sheet.error(
                None,
                None,
                "coordinates need the areas' boundaries, which this run lacks; name each place instead",
            )
        own = boundaries["shapes"].query("level == 'area'")
        tree = shapely.STRtree(shapely.from_wkb(own["wkb"].to_numpy()))
        points = shapely.point_on_surface(shapes.to_numpy())
        found, nearest = tree.query_nearest(points, max_distance=SHORE, all_matches=False)
        area[shapes.index[found]] = pd.Index(areas["area_id"]).get_indexer(own["id"].iloc[nearest])
    for row in area.index[area < 0]:
        raise sheet.error(
            row, None, f"the site is in the sea or outside the State: no area is within {SHORE} m of it"
        )
    return area.to_numpy()
