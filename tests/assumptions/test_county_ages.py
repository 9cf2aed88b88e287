"""Counties' net migration has the ages of their cohorts, at no cost to their totals or to the State's ages."""

import numpy as np
import pytest

from daonra.assumptions.county_ages import CountyAges
from daonra.cohort.scenario import demography
from daonra.config.load import load_config
from daonra.config.scenario import Moves
from daonra.core.categories import AGES
from daonra.core.geography import COUNTIES, by_region
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised
from daonra.io.bundles import array
from daonra.warnings.config import of_config
from layers import NO_FOLDER, scenario

DUBLIN, GALWAY, LEITRIM, MAYO = (COUNTIES.index(name) for name in ("Dublin", "Galway", "Leitrim", "Mayo"))
PEOPLE = np.full((len(COUNTIES), len(SEXES), AGES), 1000.0)


def rates_of(gaining, losing, census=2022):
    """One county gains 2% a year at 20 and at 60, and loses as much at 30 and at 70. Another does the opposite."""
    rates = np.zeros((len(COUNTIES), len(SEXES), 86))
    rates[gaining, :, [20, 60]] = rates[losing, :, [30, 70]] = np.log(1.02)
    rates[gaining, :, [30, 70]] = rates[losing, :, [20, 60]] = np.log(0.98)
    axes = {"census": [census], "county": COUNTIES, "sex": SEXES, "age": range(1, 86)}
    return {"net_migration": long_table(rates[..., 1:], "rate", **axes)}


def movers(rates, year=2023, people=PEOPLE, **settings):
    """Where the flows alone bring each county as many as they take."""
    return CountyAges(rates, Moves(**settings), 2022).movers(
        year, people, people / 50, people / 50, 0 * people
    )


@pytest.mark.parametrize(("strength", "people", "gain"), [(1, 1000, 20), (0.5, 1000, 10), (1, 100, 2)])
def test_net_migration_is_the_cohorts_rate_times_the_people(strength, people, gain):
    leavers, arrivals = movers(rates_of(GALWAY, MAYO), 2057, PEOPLE * people / 1000, young_adults=strength)
    expected = np.zeros_like(PEOPLE)
    expected[GALWAY, :, [20, 60]] = expected[MAYO, :, [30, 70]] = gain
    expected[GALWAY, :, [30, 70]] = expected[MAYO, :, [20, 60]] = -gain
    assert arrivals - leavers == pytest.approx(expected, abs=1e-6)
    assert leavers * arrivals == pytest.approx(np.full_like(PEOPLE, (people / 50) ** 2))


@pytest.mark.parametrize(("year", "at_60"), [(2023, 15), (2024, 10), (2026, 0), (2057, 0)])
def test_between_regions_only_young_adults_follow_the_cohorts_for_good(year, at_60):
    leavers, arrivals = movers(rates_of(DUBLIN, MAYO), year, convergence_years=4)
    assert (arrivals - leavers)[DUBLIN, 0, [20, 60]] == pytest.approx([20, at_60], abs=1e-6)


def test_a_later_census_is_not_used_and_nor_is_any_with_the_censuss_profiles():
    rates = rates_of(GALWAY, MAYO)
    assert CountyAges(rates, Moves(), 2022).applies
    assert not CountyAges(rates, Moves(), 2021).applies
    assert not CountyAges(rates, Moves(age_profiles="census"), 2022).applies


@pytest.mark.parametrize("economy", [{}, {"house_prices": {"Dublin": 2}}, {"income": {"Leitrim": 0.5}}])
def test_counties_totals_and_the_states_ages_are_those_of_the_flows(bundled, economy):
    base = array(bundled.bundles["residents"]["residents"], "population")[0]
    expected = demography(bundled.bundles, scenario(economy=economy), base, range(2022, 2041))
    flows, destinations = expected.moves.between(2040, base)
    out = flows.sum(axis=(1, 2))
    leavers, arrivals, _ = expected.between_counties(2040, base)
    assert (arrivals - leavers).sum(axis=(1, 2)) == pytest.approx(out @ destinations - out, abs=0.5)
    assert arrivals.sum(axis=0) == pytest.approx(leavers.sum(axis=0))
    older = by_region(np.tensordot(destinations, flows, (0, 0)) - flows)[..., 45:]
    assert by_region(arrivals - leavers)[..., 45:] == pytest.approx(older, abs=1e-6)


def against_the_state(people):
    return normalised(people, axis=(1, 2)) / normalised(people.sum(axis=0))


def test_leitrim_still_loses_its_young_to_dublin_in_2057(bundled):
    fitted, flows_alone = (
        against_the_state(bundled.project(scenario(moves={"age_profiles": ages}), 2057).population[-1])
        for ages in ("fitted", "census")
    )
    # In 2022, Leitrim's share aged 25 to 29 was 0.71 of the State's, and Dublin's 1.32.
    assert fitted[LEITRIM, :, 25:30].mean() < 0.8 and fitted[DUBLIN, :, 25:30].mean() > 1.2
    assert flows_alone[LEITRIM, :, 25:30].mean() > 0.85 and flows_alone[DUBLIN, :, 25:30].mean() < 1.15


@pytest.mark.parametrize(
    "economy", [{}, {"city_50_50": True}, {"house_prices": {"Dublin": 3}}, {"immigration": {"Leitrim": 20}}]
)
def test_no_cell_is_emptied_in_35_years_of_low_migration(bundled, economy):
    people = bundled.project(scenario(extends="M3", economy=economy), 2057).population
    assert min(against_the_state(year)[..., :85].min() for year in people) > 0.15


@pytest.mark.parametrize(("strength", "warnings"), [(0.5, 1), (0, 0)])
def test_a_strength_beside_the_censuss_profiles_has_no_effect_and_says_so(strength, warnings):
    own = {"moves": {"age_profiles": "census", "young_adults": strength}}
    said = of_config(load_config({"scenarios": {"own": own}}, NO_FOLDER), "own")
    assert ["moves.young_adults: it has no effect" in line for line in said] == [True] * warnings
