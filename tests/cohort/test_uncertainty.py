import numpy as np
import pytest

from daonra.assumptions.totals import drawn_totals, scenario_totals
from daonra.cohort.uncertainty import uncertainty
from daonra.io.bundles import named
from models import bundles, scenario


def test_drawn_paths_are_centred_and_as_wide_as_their_history(finished):
    variability = bundles(finished)["variability"]
    size = named(variability["variability"])
    central = scenario_totals(scenario(), range(2022, 2058))
    draws = [drawn_totals(central, variability, 5e6, seed) for seed in range(600)]
    fertility = np.log([draw.tfr[-1] / 1.3 for draw in draws])
    assert (fertility.mean(), fertility.std()) == pytest.approx(
        (0, size["fertility_step"] * 35**0.5), abs=0.025
    )
    net = np.array([draw.immigrants[-1] - draw.emigrants[-1] for draw in draws])
    stationary = 5e6 * size["migration_step"] / (1 - size["migration_persistence"] ** 2) ** 0.5
    assert (net.mean(), net.std()) == pytest.approx((45_000, stationary), abs=4_500)
    assert min(min(draw.immigrants.min(), draw.emigrants.min()) for draw in draws) >= 0


def test_uncertainty_starts_when_the_estimates_end_and_widens(finished):
    table = uncertainty(bundles(finished), scenario("M1_estimates"), 2040, paths=20)
    people = table.query("level == 'state' and measure == 'population'").set_index("year")
    width = people["p90"] - people["p10"]
    assert width[2026] == 0 < width[2030] < width[2040]
