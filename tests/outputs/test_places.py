"""places.csv, the profiles, and the tutorial that leads to them."""

import pandas as pd
import pytest

from daonra import load_population


def test_the_levels_that_cover_the_state_add_up_to_it(reported, places):
    state = pd.read_csv(reported / "results/M1/summary.csv").query("level == 'state'").set_index("year")
    homes = (
        pd.read_csv(reported / "results/M1/areas.csv")
        .groupby("year")[["households", "dwellings", "completions"]]
        .sum()
    )
    expected = state[
        ["population", "age_0_14", "age_65_plus", "primary_school_age", "secondary_school_age", "at_work"]
    ].join(homes)
    for level in ("authority", "lea"):
        totals = places[places["level"] == level].groupby("year")[expected.columns].sum()
        assert totals.to_numpy() == pytest.approx(expected.to_numpy(), abs=0.05)
    later = places.query("year > 2022 and population > 0")
    assert later.eval("low_80 < population < high_80").all()
    ages = pd.read_csv(reported / "results/M1/place_ages.csv").groupby(
        ["year", "level", "place_id"], sort=False
    )
    assert ages["population"].sum().tolist() == pytest.approx(places["population"].tolist(), abs=0.01)


def test_a_users_place_is_its_share_and_can_be_exported(reported, places):
    ed = pd.read_csv(reported / "results/M1/areas.csv").query("name == 'CARLOW No. 2'")
    assert places.loc[places["name"] == "'=1+1", "population"].tolist() == pytest.approx(
        (ed["population"] / 2).tolist(), abs=0.001
    )
    assert set(load_population(reported / "results", areas="=1+1, catchment")["area_name"]) == {
        "CARLOW No. 2"
    }
