"""Where a scenario's plans lie: the places that its `areas` name, and each of its sites."""

import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd
import shapely

from daonra.core.errors import DaonraError
from daonra.core.gazetteer import Gazetteer, Place
from daonra.core.raking import normalised
from daonra.io.bundles import Tables
from daonra.sources.formats.sheet import Sheet
from daonra.sources.sites import read_sites

log = logging.getLogger(__name__)

SHORE = 250  # metres: generalised boundaries cut off quays and headlands


def plan_tables(
    names: Sequence[str], file: str | None, bundles: Mapping[str, Tables], years: range
) -> Tables:
    known = Gazetteer(bundles["areas"]["areas"], bundles["gazetteer"])
    listed = sites(Path(file).expanduser(), known, bundles["boundaries"], years) if file else {}
    return {**named_areas(names, known), **listed}


def named_areas(names: Sequence[str], known: Gazetteer) -> Tables:
    """`named` has each plan's areas: their `part` of its dwellings, and whether its limit binds them.

    `matches` has the place that each name was taken for.
    """
    rows, matches = [], []
    for name in names:
        try:
            place = known.find(name)
        except DaonraError as error:
            raise DaonraError(f"areas: {error}") from None
        by_name_alone = not re.search(r"[,(\d]", name)  # without a county, a level or a number
        matches.append((name, str(place), round(place.shares @ known.areas["population"]), by_name_alone))
        mostly = place.shares >= min(0.5, place.shares.max())
        rows.append(_parts(place, known).assign(plan=name, limited=mostly[place.shares > 0]))
    matched = pd.DataFrame(matches, columns=["plan", "place", "people", "by_name_alone"])
    return {"named": pd.concat(rows, ignore_index=True), "matches": matched} if rows else {}


def sites(path: Path, known: Gazetteer, boundaries: Tables, years: range) -> Tables:
    """`landed` has a row for each site, and `sites` one for each area, town and year. `years` are those simulated."""
    listed, sheet = read_sites(path)
    places = _located(listed, sheet, known, boundaries)
    spans = [
        range(first, last + 1) for first, last in zip(listed["first_year"], listed["last_year"], strict=True)
    ]
    each_year = listed["dwellings"] * listed["likelihood"] / list(map(len, spans))
    by_year = (
        pd.DataFrame({"dwellings": each_year, "year": pd.Series(spans, listed.index)})
        .explode("year")
        .astype({"year": int})
    )
    if outside := by_year.loc[~by_year["year"].isin(years), "dwellings"].sum():
        log.warning(
            "%s: %.0f dwellings fall outside %d to %d, and are not built.", path, outside, years[0], years[-1]
        )
    by_year = by_year[by_year["year"].isin(years)]
    landed = listed.drop(columns=["place", "shape"]).assign(
        **{
            name: [getattr(place, name) for place in places]
            for name in ("level", "place_id", "name", "county")
        },
        dwellings_built=by_year["dwellings"].groupby(level=0).sum().reindex(listed.index, fill_value=0),
    )
    parts = pd.concat({row: _parts(place, known) for row, place in places.items()}).droplevel(1)
    parts = parts.join(by_year, how="inner").eval("dwellings = dwellings * part")
    return {
        "landed": landed.rename_axis("row").reset_index(),
        "sites": parts.groupby(["area_id", "town_id", "year"], as_index=False)[["dwellings"]].sum(),
    }


def _parts(place: Place, known: Gazetteer) -> pd.DataFrame:
    """A place's new homes go to its areas in proportion to its people there."""
    inside = place.shares > 0
    people = place.shares * (known.areas["population"].to_numpy() + 1)
    town = place.place_id if place.level == "town" else ""
    return pd.DataFrame(
        {
            "area_id": known.areas["area_id"].to_numpy()[inside],
            "town_id": town,
            "part": normalised(people[inside]),
        }
    )


def _located(listed: pd.DataFrame, sheet: Sheet, known: Gazetteer, boundaries: Tables) -> pd.Series:
    """Coordinates decide where a site has a name too, and a polygon goes by a point inside it."""
    names = listed["place"].mask(listed["shape"].notna())
    if len(shapes := listed["shape"].dropna()):
        if "shapes" not in boundaries:
            raise sheet.error(
                None,
                None,
                "coordinates need the areas' boundaries, which this run lacks; name each place instead",
            )
        own = boundaries["shapes"].query("level == 'area'")
        tree = shapely.STRtree(shapely.from_wkb(own["wkb"].to_numpy()))
        found, nearest = tree.query_nearest(
            shapely.point_on_surface(shapes.to_numpy()), max_distance=SHORE, all_matches=False
        )
        names[shapes.index[found]] = own["id"].to_numpy()[nearest]
    for row in names.index[names.isna()]:
        raise sheet.error(
            row, None, f"the site is in the sea or outside the State: no area is within {SHORE} m of it"
        )
    places = {}
    for row, name in names.drop_duplicates().items():
        try:
            places[name] = known.find(name)
        except DaonraError as error:
            raise sheet.error(row, None, str(error)) from None
    return names.map(places)
