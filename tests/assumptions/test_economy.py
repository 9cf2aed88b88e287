import numpy as np
import pytest

from daonra.assumptions.economy import CITIES, EASTERN_AND_MIDLAND
from daonra.cohort.scenario import demography
from daonra.config.load import load_config
from daonra.core.categories import Sex
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES
from daonra.core.raking import share
from daonra.io.bundles import array
from daonra.sources.store import Sources
from layers import NO_FOLDER, scenario

CORK, DUBLIN, MAYO = (COUNTIES.index(name) for name in ("Cork", "Dublin", "Mayo"))


def expected(model, end_year=2040, **assumptions):
    base = array(model.bundles["residents"]["residents"], "population")[0]
    return demography(model.bundles, scenario(**assumptions), base, range(2022, end_year + 1)), base


def flows(model, year=2030, **economy):
    """Origin × destination, from the base year's people."""
    model, base = expected(model, moves={"flows": 2022}, economy=economy)
    leavers, destinations = model.moves.between(year, base)
    return leavers.sum(axis=(1, 2))[:, None] * destinations


@pytest.mark.parametrize(
    "economy", [{}, {"house_prices": {"Cork": 1}}, {"income": 1.5}, {"unemployment": 0.1}]
)
def test_with_no_relative_change_the_flows_are_the_observed(bundled, economy):
    observed = Sources().resource("county_migration_2022").set_index("origin")
    assert flows(bundled, **economy) == pytest.approx(
        observed.loc[list(COUNTIES), [c.lower() for c in COUNTIES]].to_numpy()
    )


@pytest.mark.parametrize("path", [1.1, {2030: 1.1}, {2038: 1.2}, {2022: 400_000, 2030: 440_000}])
def test_dearer_houses_push_people_out_of_that_county_alone(bundled, path):
    ratio = flows(bundled, house_prices={"Co. Dublin": path}).sum(axis=1) / flows(bundled).sum(axis=1)
    assert ratio[DUBLIN] == pytest.approx(1.1**0.52)
    assert np.delete(ratio, DUBLIN) == pytest.approx(1)


def test_expected_income_draws_people_in_and_keeps_them(bundled):
    changed = flows(bundled, income={"Cork": 1.2}, unemployment={"Cork": {2022: 0.1, 2030: 0.01}})
    ratio = share(changed, flows(bundled))
    assert ratio[MAYO, CORK] == pytest.approx((1.2 * 0.99 / 0.9) ** 0.52)
    assert ratio[CORK, MAYO] == pytest.approx(1 / ratio[MAYO, CORK])
    assert ratio[MAYO, DUBLIN] == pytest.approx(1)


def test_moves_leave_the_states_total_alone(bundled):
    plain, dear = (
        bundled.project(scenario(economy=economy)).population[-1].sum(axis=(1, 2))
        for economy in ({}, {"house_prices": {"Dublin": 1.1}})
    )
    assert dear[DUBLIN] < plain[DUBLIN] - 10_000
    assert dear.sum() == pytest.approx(plain.sum(), abs=100)


def test_a_county_can_draw_more_of_the_same_immigrants(bundled):
    plain, more = (
        expected(bundled, economy=economy)[0].immigrants(2030).sum(axis=(1, 2))
        for economy in ({}, {"immigration": {"Mayo": 2}})
    )
    assert more[MAYO] / more[CORK] == pytest.approx(2 * plain[MAYO] / plain[CORK])
    assert more.sum() == pytest.approx(plain.sum())


@pytest.mark.parametrize("parent", ["M1", "M2"])
def test_50_50_city_halves_the_growth_whatever_the_end_year(bundled, parent):
    lever = scenario(extends=parent, economy={"city_50_50": True})
    plain, cities = (
        bundled.project(chosen).population.sum(axis=(2, 3)) for chosen in (scenario(extends=parent), lever)
    )
    growth = cities[-1] - cities[0]
    assert growth[EASTERN_AND_MIDLAND].sum() / growth.sum() == pytest.approx(0.5, abs=0.001)
    assert ((cities[-1] > plain[-1]) == CITIES).all()
    assert cities[-1].sum() == pytest.approx(plain[-1].sum(), rel=1e-4)
    assert (bundled.project(lever, 2025).population.sum(axis=(2, 3)) == cities[:4]).all()


def test_county_fertility_differs_as_published_around_the_states_tfr(bundled):
    model, base = expected(bundled, fertility={"tfr": 1.8, "postponement": 0, "county_differentials": True})
    births, women = model.births(2023, base), base[:, Sex.F]
    assert share(births.sum(axis=0), women.sum(axis=0)).sum() == pytest.approx(1.8)
    tfr = share(births, women).sum(axis=1)
    assert tfr[MAYO] / tfr[DUBLIN] == pytest.approx(
        (2.17 + 2.19 + 2.06 + 1.99 + 2.02) / (1.9 + 1.84 + 1.76 + 1.69 + 1.64)
    )


def test_an_heir_changes_or_removes_one_county():
    scenarios = {
        "parent": {"economy": {"income": {"Cork": 1.1, "Mayo": 1.2, "Sligo": 1.3}}},
        "heir": {"extends": "parent", "economy": {"income": {"cork": {2030: 2}, "Mayo": None}}},
    }
    income = load_config({"scenarios": scenarios}, NO_FOLDER).scenario("heir").economy.income
    assert {county: list(path.values()) for county, path in income.items()} == {"Cork": [2], "Sligo": [1.3]}


@pytest.mark.parametrize(
    ("economy", "message"),
    [
        ({"house_prices": {"Fingal": 1.1}}, "economy.house_prices: unknown county 'Fingal'"),
        ({"unemployment": {"Cork": 5}}, "economy.unemployment.Cork: 5 is not between 0 and 0.5"),
        (
            {"house_prices": {"Cork": {2030: 440_000}}},
            "economy.house_prices.Cork: .* Write a rise of 10% as 1.1",
        ),
        ({"income": 110}, "economy.income.Ireland: 2023 is 110 times"),
    ],
)
def test_bad_paths_are_named(bundled, economy, message):
    with pytest.raises(DaonraError, match=message):
        flows(bundled, **economy)
