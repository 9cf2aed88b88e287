"""A town's share of its EDs, on cases that can be worked by hand."""

import numpy as np
import pandas as pd
import pytest

from daonra.harmonise.census.gazetteer import AGE_COLUMNS
from daonra.io.run_counts import LAYOUTS, RunCounts, measure
from daonra.outputs.towns import TownParts

PARTS = pd.DataFrame({"place_id": ["town", "town", "village"], "area": [0, 1, 1], "share": [1, 0.25, 0.25]})
SITES = pd.DataFrame(columns=["area", "town_id", "year", "dwellings"])


def counts(built):
    mean = RunCounts(
        {"areas": np.zeros((len(LAYOUTS["areas"].measures), 2, 2))}, {"first_year": 2022, "last_year": 2023}
    )
    measure(mean.tables, "areas", "built")[1] = built
    return mean


def census(odds=1):
    ages = np.tile([[150.0], [100]], len(AGE_COLUMNS))
    ages[0, :2] = 130, 170
    return pd.DataFrame(ages, columns=AGE_COLUMNS).assign(place_id=["town", "village"], new_home_odds=odds)


def test_towns_take_their_own_census_ages():
    base = np.stack([np.full((2, 18), 100.0), np.full((2, 18), 300.0)])
    counted = base.sum(axis=(1, 2))
    people = (
        TownParts(PARTS, census(), counts(0), SITES).of_people(base, counted, counted / 3)[0]
        * base[PARTS["area"]]
    )
    assert people[:2].sum(axis=0).ravel() == pytest.approx(census().loc[0, AGE_COLUMNS].tolist(), rel=0.002)
    assert people[2] == pytest.approx(np.full((2, 18), 100), rel=0.002)


@pytest.mark.parametrize(
    ("odds", "site", "expected"),
    [(1, None, [125, 125]), (3, None, [137.5, 137.5]), (1, "", [150, 150]), (1, "village", [100, 200])],
)
def test_a_town_gets_its_due_of_new_homes_and_all_of_its_own_sites(odds, site, expected):
    sites = SITES if site is None else pd.DataFrame([[1, site, 2023, 100]], columns=SITES.columns)
    shares = TownParts(PARTS, census(odds), counts([0, 100]), sites).of_homes(
        "dwellings", np.array([50, 400])
    )
    assert (shares[1] * [50, 500, 500]).tolist() == pytest.approx([50, *expected])


def test_a_demolition_is_a_loss_to_the_town_that_it_names():
    sites = pd.DataFrame([[1, "village", 2023, -40]], columns=SITES.columns)
    shares = TownParts(PARTS, census(), counts([0, 0]), sites).of_homes("dwellings", np.array([50, 400]))
    assert (shares[1] * [50, 360, 360]).tolist() == pytest.approx([50, 100, 60])
