"""The area model runs without simulated people, held to whatever counties it is given."""

import numpy as np
import pytest

from daonra.areas.inputs import Inputs
from daonra.areas.places import Places
from daonra.areas.planned import planned_dwellings
from daonra.areas.projection import AreaModel
from daonra.areas.stock import Stock
from daonra.core.categories import ADULT_AGE, AGES
from daonra.core.raking import normalised
from models import bundles, cohort, scenario


def test_it_houses_the_cohort_models_counties(finished):
    own, plan = bundles(finished), scenario(dwellings={"observed": False})
    counties, areas = cohort(finished, plan, 2030).population.sum(axis=2), own["areas"]["areas"]
    places = Places(areas, areas["population"].to_numpy())
    people = places.share_of_county(places.base_population)[:, None] * counties[0][places.county]
    headship = 0.45 * (np.arange(AGES) >= ADULT_AGE)
    stock = Stock(own["dwellings"], places, people @ headship, scale=1)
    planned = places.located(planned_dwellings({}, plan).assign(area_id=""))
    model = AreaModel(Inputs(own, plan, range(2022, 2031), 1, places, stock, planned), people, headship)

    for year, by_age in enumerate(counties[1:], 2023):
        model.build(year, by_age @ headship, np.zeros(len(areas)))
        assert (stock.room() >= by_age @ headship - 1e-6).all()
        movers = 300_000 * normalised(by_age.sum(axis=0))
        model.house(by_age @ headship, by_age, movers, movers)
        assert places.by_county(model.outlook.people) == pytest.approx(by_age)
        assert places.by_county(stock.occupied) == pytest.approx(by_age @ headship)
    assert stock.built.min() >= 0 and stock.built.sum() > (counties[-1] - counties[0]).sum(axis=0) @ headship
