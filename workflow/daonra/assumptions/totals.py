"""The State's totals in each year: as a scenario sets them, as estimated, or as drawn around the scenario."""

from dataclasses import dataclass, field, replace

import numpy as np

from daonra.config.scenario import Scenario
from daonra.config.trajectory import value_in
from daonra.core.errors import DaonraError
from daonra.io.bundles import Tables, array, named

PATH_STREAM = 0x70617468  # keeps a seed's paths apart from anything else drawn from the same number


@dataclass
class Totals:
    """One value a year, the base year first. Births and deaths are NaN where the rates decide them."""

    years: range
    tfr: np.ndarray
    mortality_level: np.ndarray
    immigrants: np.ndarray
    emigrants: np.ndarray
    births: np.ndarray
    deaths: np.ndarray
    # For the years that follow the estimates, as far as they are published.
    migrants: dict[int, np.ndarray] = field(default_factory=dict)  # flow × sex × broad age
    ages: dict[int, np.ndarray] = field(default_factory=dict)  # sex × age


def scenario_totals(scenario: Scenario, years: range, estimates: Tables | None = None) -> Totals:
    tfr, immigrants, emigrants = (
        np.array([value_in(points, year) for year in years])
        for points in (scenario.fertility.tfr, scenario.migration.immigrants, scenario.migration.emigrants)
    )
    unset = np.full(len(years), np.nan)
    totals = Totals(years, tfr, np.ones(len(years)), immigrants, emigrants, unset.copy(), unset.copy())
    if scenario.follow_estimates_to is not None:
        assert estimates is not None
        known = estimates["components"].set_index("year")
        for year in range(years[0] + 1, min(scenario.follow_estimates_to, years[-1]) + 1):
            if year not in known.index:
                raise DaonraError(
                    f"follow_estimates_to: there are no estimates for {year}; PEA15 and the bundled tables "
                    f"cover {known.index.min()} to {known.index.max()}"
                )
            for component in known.columns:
                getattr(totals, component)[years.index(year)] = known.loc[year, component]
            for name in ("migrants", "ages"):
                if len(rows := estimates[name][estimates[name]["year"] == year]):
                    getattr(totals, name)[year] = array(rows, "people")[0]
    return totals


def drawn_totals(central: Totals, variability: Tables, population: float, seed: int) -> Totals:
    """One possible future around a scenario. Years that follow the estimates stay as they were."""
    size = named(variability["variability"])
    shocks = np.random.default_rng([PATH_STREAM, seed]).standard_normal((len(central.years), 3))
    shocks[0] = shocks[~np.isnan(central.births)] = 0
    fertility, mortality, migration = shocks.T
    net = migration * size["migration_step"] * population
    for year in range(1, len(net)):
        net[year] += size["migration_persistence"] * net[year - 1]
    # Where one gross flow would fall below zero the other carries the rest, so the net path stays centred.
    balance = central.immigrants - central.emigrants + net
    immigrants = np.maximum(central.immigrants + size["immigrant_part"] * net, np.maximum(balance, 0))
    return replace(
        central,
        tfr=central.tfr * np.exp(size["fertility_step"] * fertility.cumsum()),
        mortality_level=central.mortality_level * np.exp(size["mortality_step"] * mortality.cumsum()),
        immigrants=immigrants,
        emigrants=immigrants - balance,
    )
