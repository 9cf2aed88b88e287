"""Inputs that once did something other than they said."""

import os
import subprocess
import sys

import pytest

from daonra import DaonraError
from daonra.config.arguments import split_config
from daonra.config.load import load_config, unread_files
from daonra.config.yamlfile import parse_yaml
from pipeline import ROOT


def plan(text, folder):
    return load_config({"scenarios": {"plan": parse_yaml(text, "plan")}}, folder)


def test_the_built_in_scenarios_raise_no_doubt(tmp_path):
    assert load_config({}, tmp_path).warnings() == []


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("migration: {net: 45}", "migration.net: 45 is read as 45 people"),
        ("migration: {net: 45.000}", "migration.net: 45 is read as 45 people"),
        ("migration: {net: -60000}", "nobody at all immigrates in 2023"),
        ("economy: {house_prices: {Dublin: 25}}", "house_prices.Dublin: read as 25 times"),
        ("fertility: {tfr: {2040: 1.8}}", "1.8 from 2023 on, and does not move there by 2040"),
        ("fertility: {tfr: 5}", "outside the usual"),
        ("mortality: {year: 2030}", "no effect without `life_expectancy`"),
        ("follow_estimates_to: 2015", "no effect"),
        ("areas: {Maynooth: {dwellings: {2030: 2000}, max_growth_percent: 5%}}", "will stand empty"),
        ("economy: {house_prices: {Dublin: {2022: 430000, 2030: 520000}}}", None),
        ("description:", None),
    ],
)
def test_what_is_unlikely_gets_one_warning(tmp_path, text, said):
    warnings = plan(text, tmp_path).warnings()
    assert [each.startswith("Warning: scenarios.plan.") and said in each for each in warnings] == [
        True
    ] * bool(said)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("economy: {house_prices: {Dublin: 1.3, Co. Dublin: 1.0}}", "Dublin is given twice"),
        ("areas: {Kilcock, Kildare: {max_growth_percent: 0}}", "'Kilcock' has no plan"),
        ("description: " + "[" * 500 + "]" * 500, "nested more than 30 deep"),
    ],
    ids=["twice", "comma", "deep"],
)
def test_what_would_be_lost_is_refused(tmp_path, text, said):
    with pytest.raises(DaonraError, match=said):
        plan(text, tmp_path)


def test_an_empty_plan_still_cancels_an_inherited_one(tmp_path):
    scenarios = {
        "a": {"areas": {"X": {"max_growth_percent": 0}}},
        "b": {"extends": "a", "areas": {"X": None}},
    }
    assert (
        load_config({"scenarios": scenarios}, tmp_path).scenarios["b"].areas["X"].max_growth_percent is None
    )


def test_a_long_chain_of_scenarios_is_refused_and_a_stray_config_is_named(tmp_path):
    with pytest.raises(DaonraError, match="more than 100 scenarios"):
        load_config({"scenarios": {f"s{n}": {"extends": f"s{n + 1}"} for n in range(1200)}}, tmp_path)
    (stray := tmp_path / "config.yaml").write_text("seeds: 2")
    assert "is not read; move it" in unread_files(tmp_path, [])[0] and not unread_files(tmp_path, [stray])
    assert load_config({}, tmp_path, [stray]).seeds == [1, 2]


def test_every_config_flag_counts_and_a_target_may_follow():
    typed = (
        "--config end_year=2030 synthesis.method=annealing results/a=b.csv -n --config=source=bundled export"
    )
    settings = {"end_year": 2030, "synthesis": {"method": "annealing"}, "source": "bundled"}
    assert split_config(typed.split()) == (["results/a=b.csv", "-n", "export"], settings)
    with pytest.raises(DaonraError, match="write scale=VALUE"):
        split_config(["--config", "scale", "0.02"])


def daonra(folder, *arguments):
    command = [sys.executable, "-c", "from daonra.cli import main; main()", *arguments]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "workflow")}
    return subprocess.run(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ).stdout


def test_the_command_joins_its_flags_replaces_a_files_trajectory_and_warns_twice(tmp_path):
    (tmp_path / "mine.yaml").write_text("scenarios: {plan: {migration: {net: {2023: 45000, 2030: 45000}}}}")
    flags = [
        "--config",
        "end_year=2024",
        "--config",
        "source=bundled",
        "scenarios.plan.migration.net={2024: 45}",
    ]
    printed = daonra(tmp_path, *flags, "results/plan/cohort.csv", "--configfile", "mine.yaml")
    assert printed.count("Warning: scenarios.plan.migration.net: 45 is") == 2 and " in 2024 (" in printed

    (tmp_path / "mine.yaml").write_text("scenarios:\n  plan: {}\n  plan: {}")
    assert "key 'plan' is given twice" in daonra(tmp_path, "explain", "plan", "--configfile", "mine.yaml")


def test_explain_gives_the_years_the_differences_and_the_places(finished):
    flags = [
        "scenarios.plan.fertility.tfr={2022: 1.5, 2032: 2}",
        "scenarios.plan.areas={'017001': {max_growth_percent: 0}}",
    ]
    printed = daonra(finished, "explain", "plan", "--config", *flags)
    assert "→ {2022: 1.5, 2032: 2.0}" in printed and "'017001' is CARLOW No. 1, Carlow, ed" in printed
    assert ["2027", "1.75", "105,000", "60,000", "45,000"] in [
        line.split()[:5] for line in printed.splitlines()
    ]
