import numpy as np
import pandas as pd
import pytest

from daonra.areas.propensity import features
from daonra.evaluation.calibration.building import fit_propensity
from daonra.harmonise.census.dwellings import surroundings
from models import bundles


def test_the_fit_finds_a_known_propensity_and_the_bundled_one_falls_as_land_fills(finished):
    random, count = np.random.default_rng(0), 600
    zones = pd.DataFrame(
        {"lon": random.uniform(-9, -6, count), "lat": random.uniform(52, 54, count), "county": "Clare"}
    )
    stock = pd.Series(random.uniform(100, 5000, count))
    zones = zones.assign(
        zone=range(count),
        land=np.exp(random.uniform(0, 4, count)),
        dwellings_2016=stock,
        holiday_homes_2016=0,
    )
    vacancy = random.uniform(0.05, 0.2, count)
    truth = pd.Series({"density": 0.001, "density_squared": -0.0005, "neighbours": 0.002, "vacancy": -0.01})
    built = 6 * stock * (0.005 + features(surroundings(zones, stock), vacancy) @ truth)
    zones = zones.assign(
        occupied_2016=stock * (1 - vacancy),
        dwellings_2022=stock + built,
        population_2016=1,
        population_2022=1,
    )
    fitted = fit_propensity([{"zones": zones.assign(occupied_2022=zones["occupied_2016"] + built)}])
    assert fitted["value"].tolist() == pytest.approx(truth.tolist())

    effects = bundles(finished)["dwellings"]["propensity"].set_index("name")["value"]
    filling = (
        features(pd.DataFrame({"density": [100, 500, 2500], "neighbours": 1e4}), np.full(3, 0.1)) @ effects
    )
    assert filling.is_monotonic_decreasing
