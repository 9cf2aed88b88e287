"""The cohort-component model: a scenario by county, sex and single age, from any base year."""

from collections.abc import Mapping

import numpy as np

from daonra.assumptions.demography import Demography
from daonra.assumptions.economy import CITY_HORIZON, EASTERN_AND_MIDLAND
from daonra.assumptions.totals import drawn_totals, scenario_totals
from daonra.cohort.projection import Projection, project
from daonra.config.scenario import Scenario
from daonra.core.errors import DaonraError
from daonra.io.bundles import Tables, array


def demography(
    bundles: Mapping[str, Tables], scenario: Scenario, base: np.ndarray, years: range, path: int | None = None
) -> Demography:
    """From the bundles `rates`, `estimates` if the scenario follows them, and `variability` to draw a path."""
    totals = scenario_totals(scenario, years, bundles.get("estimates"))
    if path is not None:
        totals = drawn_totals(totals, bundles["variability"], base.sum(), path)
    redirected = (
        _redirected_to_cities(bundles, scenario, base, years[0]) if scenario.economy.city_50_50 else 0
    )
    return Demography(bundles["rates"], scenario, base, totals, redirected)


def _redirected_to_cities(
    bundles: Mapping[str, Tables], scenario: Scenario, base: np.ndarray, base_year: int
) -> float:
    """The share of its immigrants that the Eastern and Midland region gives up, to take half of the growth.

    It is found on the scenario's central path to the horizon, so that neither the seed nor the end year moves it.
    """
    totals = scenario_totals(scenario, range(base_year, CITY_HORIZON + 1), bundles.get("estimates"))

    def excess(redirected: float) -> float:
        expected = Demography(bundles["rates"], scenario, base, totals, redirected)
        growth = (project(base, expected).population[-1] - base).sum(axis=(1, 2))
        return float(growth[EASTERN_AND_MIDLAND].sum() - growth.sum() / 2)

    trials = np.linspace(1, 0, 5)  # the excess is nearly a straight line in the share
    return float(np.interp(0, [excess(trial) for trial in trials], trials))


def project_scenario(
    bundles: Mapping[str, Tables], scenario: Scenario, end_year: int, path: int | None = None
) -> Projection:
    """From the bundle `residents` and those that `demography` needs."""
    residents = bundles["residents"]["residents"]
    base, years = array(residents, "population")[0], range(residents["year"].iloc[0], end_year + 1)
    if len(years) < 2:
        raise DaonraError(f"cohort.base_year: {years.start} is not before end_year, {end_year}")
    return project(base, demography(bundles, scenario, base, years, path))
