"""Simulated people and families go to the counties that expect their ages."""

import numpy as np
import pytest

from daonra.assumptions.moves import CountyMoves
from daonra.core.categories import ADULT_AGE
from daonra.core.geography import COUNTIES
from daonra.core.raking import normalised
from daonra.model.destinations import new_counties
from models import simulation

GALWAY, MEATH = COUNTIES.index("Galway"), COUNTIES.index("Meath")


def test_one_county_gains_families_and_another_the_childless(finished):
    run = simulation(finished).run
    run.begin_year()
    leavers = run.real_counts() / 5
    leavers[[GALWAY, MEATH]] = 0
    # Each takes half of the adults, but Meath takes 80% of the children.
    shares = np.zeros_like(leavers)
    shares[[GALWAY, MEATH]] = 0.5
    shares[[GALWAY, MEATH], :, :ADULT_AGE] = [[[0.2]], [[0.8]]]
    expected = CountyMoves(
        leavers, shares * leavers.sum(axis=0), normalised(1 - np.eye(len(COUNTIES)), axis=1)
    )

    movers = run.choose_movers("test", leavers * run.scale, [])
    counties, age = movers.each(new_counties(run, movers, expected)), run.people.age[movers.rows]
    assert set(counties) == {GALWAY, MEATH} and movers.sizes.max() > 3
    assert (counties[age < ADULT_AGE] == MEATH).mean() == pytest.approx(0.8, abs=0.04)
    assert (counties[age >= ADULT_AGE] == MEATH).mean() == pytest.approx(0.5, abs=0.02)
