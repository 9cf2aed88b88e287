"""Against the CSO's real tables. M1 was calibrated to them; M2 and M3 only in their migration totals."""

from daonra.core.categories import CSO_SCENARIOS
from daonra.evaluation.validation import gather, validate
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
