"""Against the CSO's real tables. M1 was calibrated to them; M2 and M3 only in their migration totals."""

import numpy as np
import pandas as pd
import pytest

from daonra.config.trajectory import value_in
from daonra.core.categories import CSO_SCENARIOS
from daonra.evaluation.calibration.fit import calibrate
from daonra.evaluation.validation import gather, validate
from daonra.harmonise.rates.variability import measure
from daonra.io.bundles import named
from daonra.sources.store import Sources
from models import bundles, cohort, scenario


def checks(folder, names, others=None):
    """The cohort model of `names` takes the microsimulation's place."""
    pairs = [
        [cohort(folder, scenario(name)) for name in pair] for pair in zip(names, others or names, strict=True)
    ]
    return validate(gather(dict(zip(CSO_SCENARIOS, pairs, strict=True))), bundles(folder)["official"], None)


def test_the_cohort_model_is_within_every_limit_against_the_cso(real):
    summary = checks(real, CSO_SCENARIOS)["summary"].query("not check.str.contains('cohort model')")
    assert len(summary) == 18
    assert summary["passes"].all(), summary[~summary["passes"]]


def test_the_check_between_engines_fails_when_they_differ(real):
    summary = checks(real, CSO_SCENARIOS, ["M2", "M3", "M1"])["summary"]
    assert summary["passes"].tolist() == [True] * 18 + [False] * 3


def test_the_checks_fail_on_the_wrong_scenario(real):
    summary = checks(real, ["M2", "M3", "M1"])["summary"]
    assert not summary.loc[summary["check"].str.contains("State total|Ages|bands"), "passes"].any()


def test_m2_and_m3_differ_from_m1_only_in_their_migration_totals():
    others = {"extends": True, "description": True, "migration": {"immigrants", "emigrants"}}
    m1, m2, m3 = (scenario(name).model_dump(exclude=others) for name in CSO_SCENARIOS)
    assert m1 == m2 == m3


def test_calibration_gives_the_stored_values_again(real):
    fitted = calibrate(bundles(real), scenario())
    for name in ("migrant_age_weights", "mover_age_tilts"):
        pd.testing.assert_frame_equal(fitted[name], Sources().resource(name), check_dtype=False, atol=0.02)
    for row in fitted["migration_totals"].query("year in [2023, 2025, 2027, 2030, 2032, 2057]").itertuples():
        flows = scenario(row.scenario).migration
        assert (value_in(flows.immigrants, row.year), value_in(flows.emigrants, row.year)) == (
            row.immigrants,
            row.emigrants,
        )
    assert fitted["fertility"]["tfr"].tolist() == pytest.approx(
        list(scenario().fertility.tfr.values()), abs=0.003
    )


def test_fitted_net_migration_matches_the_csos_regional_table():
    """Those figures play no part in the fit, and they are means of five years."""
    published = Sources().resource("cso_projected_net_international_migration").query("year_from == 2027")
    for name, total in published.groupby("scenario")["net_per_year"].sum().items():
        flows = scenario(name).migration
        net = [
            value_in(flows.immigrants, year) - value_in(flows.emigrants, year) for year in range(2027, 2032)
        ]
        assert np.mean(net) == pytest.approx(total, abs=200)


def test_the_bundled_variability_is_that_of_the_real_history(real):
    measured = measure(Sources(real / "results" / "sources"), 2023)
    assert measured == pytest.approx(named(Sources().resource("path_variability")), rel=1e-3)
