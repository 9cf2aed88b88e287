"""The whole calibration, on the cohort model. Only the yearly migration totals look at M2 and M3."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from daonra.assumptions.demography import Demography
from daonra.assumptions.totals import Totals, scenario_totals
from daonra.cohort.projection import Projection, project
from daonra.config.scenario import Fertility, Scenario
from daonra.config.trajectory import value_in
from daonra.core.ages import by_band, spread
from daonra.core.categories import AGES, CSO_SCENARIOS
from daonra.core.errors import DaonraError
from daonra.core.geography import REGIONS
from daonra.core.grids import long_table
from daonra.core.raking import share
from daonra.evaluation.calibration.migrants import fit_ages, implied_flows, implied_net, with_dependent_teens
from daonra.harmonise.rates.migration import FLOWS, MIGRANT_BANDS, SCHEDULES
from daonra.harmonise.reference.published import YEARS
from daonra.io.bundles import Tables, array

SETTLED_YEAR = 2035  # M1's gross flows are published for the years from 2032
TFR_KNOTS = (2023, 2024, 2028, 2033)
LIFE_STAGES = (1, 15, 30, 45)  # the rows of `mover_age_tilts`, which is still written but no longer read


@dataclass
class _Model:
    """M1 with the parts being fitted laid open."""

    rates: dict[str, pd.DataFrame]
    scenario: Scenario
    base: np.ndarray
    totals: Totals

    def expected(self) -> Demography:
        return Demography(self.rates, self.scenario, self.base, self.totals)

    def run(self) -> Projection:
        return project(self.base, self.expected())

    def fit_migrants(self, ages: np.ndarray) -> None:
        """Put these in the place of migrants' fitted ages."""
        shares = array(self.rates["migrant_ages"], "share").copy()
        shares[SCHEDULES.index("fitted")] = ages
        self.rates["migrant_ages"] = self.rates["migrant_ages"].assign(share=shares.ravel())


def calibrate(bundles: Mapping[str, Tables], m1: Scenario) -> dict[str, pd.DataFrame]:
    """Start from the census's patterns, whatever was fitted before, and return the fitted tables by name."""
    official = bundles["official"]
    if "ages" not in official:
        raise DaonraError(
            "PEC19: calibration needs this table, and it is neither downloaded nor in the mirror"
        )
    residents = bundles["residents"]["residents"]
    if residents["year"].iloc[0] != YEARS[0]:
        raise DaonraError(f"cohort.base_year: calibration starts from {YEARS[0]}")
    people = array(official["ages"], "population")
    model = _Model(dict(bundles["rates"]), m1, array(residents, "population")[0], scenario_totals(m1, YEARS))
    census_ages = array(model.rates["migrant_ages"], "share")[SCHEDULES.index("census")]
    model.fit_migrants(census_ages)

    flows, weights = _fit_migration(model, people, census_ages)
    fertility = _fit_fertility(model, people[0, 1:, 0])
    tilts = np.ones((len(REGIONS), len(LIFE_STAGES)))
    totals = long_table(flows[..., 0], "immigrants", scenario=CSO_SCENARIOS, year=YEARS[1:])
    return {
        "migration_totals": totals.assign(emigrants=flows[..., 1].ravel()),
        "fertility": pd.DataFrame(
            [(year, tfr, value_in(fertility.postponement, year)) for year, tfr in fertility.tfr.items()],
            columns=["year", "tfr", "postponement"],
        ),
        "migrant_age_weights": long_table(weights, "weight", flow=FLOWS, age=range(AGES)),
        "mover_age_tilts": long_table(tilts, "factor", region=REGIONS, age_from=LIFE_STAGES),
    }


def _fit_migration(
    model: _Model, official: np.ndarray, census_ages: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    expected, state = model.expected(), model.run().population.sum(axis=1)
    dying = np.stack([expected.death_chances(year, model.base) for year in YEARS[1:]])
    survival = 1 - share((state[:-1] * dying).sum(axis=1), state[:-1].sum(axis=1))
    nets = [implied_net(variant, survival) for variant in official]
    settled, prior = YEARS.index(SETTLED_YEAR), census_ages.sum(axis=1)
    published = np.array([model.totals.immigrants[settled], model.totals.emigrants[settled]])
    flows = np.stack([implied_flows(net, prior, nets[0][settled - 1], published) for net in nets])
    flows[:, settled:] = flows[:, [settled - 1]]  # every variant is level by then; the rest is mortality
    emigrants = flows[..., 1].round(-3)
    flows = np.stack([emigrants + (flows[..., 0] - flows[..., 1]).round(-3), emigrants], axis=-1)
    model.totals.immigrants[1:], model.totals.emigrants[1:] = flows[0].T

    # Infants are whatever the children's band has left once the ages that can be seen are counted.
    children = by_band(prior, MIGRANT_BANDS)[:, 0] @ (published * [1, -1])
    infants = max(children - by_band(nets[0][settled - 1], MIGRANT_BANDS)[0], 0) / published[0]
    weights = with_dependent_teens(fit_ages(nets[0], flows[0], prior, infants), published)
    model.fit_migrants(spread(by_band(census_ages, MIGRANT_BANDS), MIGRANT_BANDS, weights[:, None]))
    return flows, 1000 * weights


def _fit_fertility(model: _Model, infants: np.ndarray) -> Fertility:
    """Fit the TFR between its published first and last points, and how much later births come by the last."""
    published = model.scenario.fertility.tfr
    first, last = min(published), max(published)
    ends = {first: published[first], last: published[last]}

    def errors(values: np.ndarray) -> np.ndarray:
        *tfr, postponement = values.tolist()
        fertility = Fertility(
            tfr=dict(zip(TFR_KNOTS, tfr, strict=True)) | ends, postponement={first: 0, last: postponement}
        )
        model.scenario = model.scenario.model_copy(update={"fertility": fertility})
        model.totals = replace(model.totals, tfr=scenario_totals(model.scenario, YEARS).tfr)
        return model.run().population[1:, ..., 0].sum(axis=(1, 2)) / infants - 1

    start = [*np.interp(TFR_KNOTS, list(ends), list(ends.values())), 0.5]
    errors(least_squares(errors, start, bounds=(0, 5), xtol=1e-6).x.round(3))
    return model.scenario.fertility
