import logging

import numpy as np
import pandas as pd
import pytest

from daonra.core.categories import AGES
from daonra.harmonise.rates.net_migration import TABLE, cohort_rates, net_migration_table
from daonra.sources.store import Sources
from daonra.warnings.sources import unheeded
from inputs.trials import Held

AGE = np.arange(AGES)
# School leavers go, and families come back.
TRUE = np.where(AGE >= 18, -0.06 * np.exp(-(((AGE - 19) / 5) ** 2)), 0) + 0.02 * np.exp(
    -(((AGE - 35) / 7) ** 2)
)


def estimated(people, years):
    """For one county beside a far larger one, where 1% of everyone dies each year."""
    before = after = np.ones((2, 2, AGES)) * np.array([people, 1e9])[:, None, None]
    for _ in range(years):
        after = np.roll(after, 1, axis=-1) * 0.99 * np.exp([[TRUE], [0 * TRUE]])
    return cohort_rates(before, after, years)


@pytest.mark.parametrize("years", [5, 6])
def test_known_rates_are_found_again_from_two_censuses(years):
    county, rest = estimated(1e5, years)
    assert county[0, 1:80] == pytest.approx(TRUE[1:80], abs=0.006)
    assert abs(rest).max() < 1e-4


def test_a_tiny_countys_rates_are_shrunk():
    assert 0.2 < estimated(2, 5)[0, 0, 20] / TRUE[20] < 0.8


def test_the_bundled_rates_are_those_of_the_censuses(real):
    measured = net_migration_table(Sources(real / "results/sources"))
    pd.testing.assert_frame_equal(measured, Sources().resource(TABLE), check_dtype=False, atol=1e-4)
    assert not measured.equals(Sources().resource(TABLE))


def test_the_bundled_rates_fill_in_for_a_missing_census_and_say_so(with_a_past, caplog):
    rates = net_migration_table(Held(with_a_past / "sources", {"saps_2011": None}))
    is_bundled = rates["rate"].eq(Sources().resource(TABLE)["rate"]).groupby(rates["census"]).all()
    assert is_bundled.to_dict() == {2016: True, 2022: False}
    [(_, level, message)] = caplog.record_tuples
    assert level == logging.WARNING
    assert "2011 to 2016 come from the bundled" in message and "AllThemesTablesCTY.csv" in message


def test_a_run_knows_only_the_periods_up_to_its_census(with_a_past, caplog):
    assert set(net_migration_table(Sources(with_a_past / "sources", census=2016))["census"]) == {2016}
    assert net_migration_table(Sources(with_a_past / "sources", census=2011)).empty
    assert "follow the flows between them alone" in caplog.text


def test_a_users_rates_take_the_place_of_the_censuses(with_a_past):
    own = Sources().resource(TABLE).assign(rate=0.01)
    assert net_migration_table(Held(with_a_past / "sources", {TABLE: own}))["rate"].eq(0.01).all()


@pytest.mark.parametrize("factor", [1.0, 1.2])
def test_tilts_are_accepted_with_a_warning(factor):
    tilts = {"mover_age_tilts": Sources().resource("mover_age_tilts").assign(factor=factor)}
    [said] = unheeded(Held(None, tilts), tilts)
    assert said.startswith("Warning: ") and "no longer used" in said
