"""Scenarios that extend one another."""

import pytest

from daonra.config.load import load_config
from daonra.config.trajectory import value_in


def test_a_scenario_keeps_what_it_does_not_change(load):
    scenarios = load(
        "scenarios: {a: {extends: b, fertility: {tfr: {2030: 2}}}, b: {extends: M2}, c: }"
    ).scenarios
    assert scenarios["a"].fertility.tfr == {2030: 2}  # a trajectory is replaced whole
    assert scenarios["a"].fertility.postponement == scenarios["M1"].fertility.postponement
    assert scenarios["a"].migration == scenarios["M2"].migration != scenarios["M1"].migration
    assert scenarios["a"].description == ""
    assert scenarios["c"].migration == scenarios["M1"].migration


def test_an_edit_reaches_heirs_and_no_others(load):
    before, after = load(), load("scenarios: {M2: {fertility: {tfr: 2}}}")
    changed = {name for name in before.scenarios if before.assumptions(name) != after.assumptions(name)}
    assert {"M2", "M2_estimates"} <= changed and not {"M1", "M3"} & changed
    assert after.scenarios["M2"].migration == before.scenarios["M2"].migration


def test_a_description_is_no_assumption(load):
    assert load("scenarios: {M1: {description: Mine}}").assumptions("M1") == load().assumptions("M1")


def test_an_empty_heading_changes_nothing(load):
    config = load("scenarios:\n  a:\n    extends: paper\n    moves:\n    fertility:\n")
    assert config.assumptions("a") == config.assumptions("paper")


def test_extends_starts_a_scenario_afresh(load):
    scenarios = load("scenarios: {M2: {extends: M3}}").scenarios
    assert scenarios["M2"].migration == scenarios["M3"].migration


def test_the_scenarios_file_comes_before_the_config_and_the_command_line(load):
    load("scenarios: {a: {fertility: {tfr: 2, twin_share: 0.1}, draw_paths: true}}", "scenarios.yaml")
    config = load("scenarios: {a: {fertility: {tfr: 3}}}", scenarios={"a": {"draw_paths": "false"}})
    scenario = config.scenarios["a"]
    assert (value_in(scenario.fertility.tfr, 2030), scenario.fertility.twin_share) == (3, 0.1)
    assert not scenario.draw_paths


@pytest.mark.parametrize(("net", "immigrants", "emigrants"), [(20000, 70000, 50000), (-80000, 0, 80000)])
def test_net_migration_sets_the_gross_flows(load, net, immigrants, emigrants):
    migration = load(scenarios={"a": {"extends": "M0", "migration": {"net": net}}}).scenarios["a"].migration
    assert [value_in(flow, 2040) for flow in (migration.immigrants, migration.emigrants)] == [
        immigrants,
        emigrants,
    ]


def test_a_trajectory_is_straight_between_its_years_and_level_beyond():
    assert [value_in({2030: 1, 2040: 3}, year) for year in (2022, 2030, 2035, 2057)] == [1, 1, 2, 3]


@pytest.mark.parametrize(
    ("scenarios", "said"),
    [
        ("{a: {extends: M4}}", "scenarios.a.extends: unknown scenario 'M4'."),
        ("{a: {extends: b}, b: {extends: a}}", "in a circle: a → b → a"),
        ("{a: {fertilty: {tfr: 2}}}", "scenarios.a: unknown key 'fertilty'. Did you mean 'fertility'?"),
        ("{a: {migration: {net: 1, immigrants: 2, emigrants: 1}}}", "at most two"),
        ("{a: {migration: {net: 9, immigrants: 2}}}", "emigrants: -7 is not between 0 and"),
        ("{a: {migration: {emigrants: 6000000}}}", "6,000,000 is not between 0 and 1,000,000"),
        ("{a: 5}", "scenarios.a: expected keys"),
        ("[a]", "expected names"),
    ],
)
def test_a_wrong_scenario_is_refused(refusal, scenarios, said):
    assert said in refusal(f"scenarios: {scenarios}")


@pytest.mark.parametrize(
    "name",
    ["{a}", "$(x)", "a;b", "=1+1", "-a", "../a", "a/b", "a,b", "a'b", "a\n", "base", "Logs", "m1", "a_vs_b"],
)
def test_a_name_that_could_not_be_a_folder_or_a_shell_word_is_refused(refusal, name):
    assert f"{name!r} cannot name a scenario" in refusal(scenarios={name: {}})


def test_an_empty_plan_still_cancels_an_inherited_one(tmp_path):
    scenarios = {
        "a": {"areas": {"X": {"max_growth_percent": 0}}},
        "b": {"extends": "a", "areas": {"X": None}},
    }
    assert (
        load_config({"scenarios": scenarios}, tmp_path).scenarios["b"].areas["X"].max_growth_percent is None
    )
