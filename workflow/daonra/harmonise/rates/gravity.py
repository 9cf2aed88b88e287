"""The flows between counties at two censuses, with what a gravity model explains them by."""

import numpy as np

from daonra.core.geography import COUNTIES
from daonra.core.grids import SEXES, long_table
from daonra.harmonise.rates.moves import CENSUSES, county_flows
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

EARTH_RADIUS_KM = 6371


def build(sources: Sources, settings: Settings) -> Tables:
    movers = np.stack([county_flows(sources, census) for census in CENSUSES])
    residents = np.stack(
        [
            sources.resource_grid("population_by_county_2016", "population", county=COUNTIES),
            sources.resource_grid(
                "population_by_county_sex_2022", "population", county=COUNTIES, sex=SEXES
            ).sum(1),
        ]
    )
    columns = {
        "origin_population": residents[..., None],
        "distance_km": _distances(sources),
        "contiguous": _contiguity(sources),
    }
    flows = long_table(movers, "movers", census=CENSUSES, origin=COUNTIES, destination=COUNTIES).assign(
        **{name: np.broadcast_to(values, movers.shape).ravel() for name, values in columns.items()}
    )
    return {
        "flows": flows[flows["origin"] != flows["destination"]].reset_index(drop=True),
        "published": sources.resource("esri_gravity_coefficients"),
    }


def _distances(sources: Sources) -> np.ndarray:
    """Great circles between the counties' centres of population."""
    east, north = (
        np.radians(sources.resource_grid("county_centres", name, county=COUNTIES))
        for name in ("longitude", "latitude")
    )
    across, along = (np.sin((angles[:, None] - angles) / 2) ** 2 for angles in (east, north))
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(along + np.outer(np.cos(north), np.cos(north)) * across))


def _contiguity(sources: Sources) -> np.ndarray:
    touching = np.zeros((len(COUNTIES), len(COUNTIES)))
    for county, neighbour in sources.resource("county_neighbours").itertuples(index=False):
        touching[COUNTIES.index(county), COUNTIES.index(neighbour)] = 1
    return np.maximum(touching, touching.T)
