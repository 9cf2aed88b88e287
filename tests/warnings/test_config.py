"""Inputs that once did something other than they said."""

import pytest

from daonra import DaonraError
from daonra.config.load import load_config
from daonra.config.yamlfile import parse_yaml
from daonra.warnings.config import of_config
from daonra.warnings.files import of_files


def plan(text, folder):
    return load_config({"scenarios": {"plan": parse_yaml(text, "plan")}}, folder)


def test_the_built_in_scenarios_raise_no_doubt(tmp_path):
    config = load_config({}, tmp_path)
    assert of_config(config, *config.scenarios) == []


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("migration: {net: 45}", "migration.net: 45 is read as 45 people"),
        ("migration: {net: 45.000}", "migration.net: 45 is read as 45 people"),
        ("migration: {net: -60000}", "nobody at all immigrates in 2023"),
        ("economy: {house_prices: {Dublin: 25}}", "house_prices.Dublin: read as 25 times"),
        ("fertility: {tfr: {2040: 1.8}}", "1.8 from 2023 on, and does not move there by 2040"),
        ("fertility: {tfr: 5}", "outside the usual"),
        ("mortality: {year: 2030}", "no effect without `mortality.life_expectancy`"),
        ("follow_estimates_to: 2015", "no effect"),
        ("areas: {Maynooth: {dwellings: {2030: 2000}, max_growth_percent: 5%}}", "will stand empty"),
        ("economy: {house_prices: {Dublin: {2022: 430000, 2030: 520000}}}", None),
        ("description:", None),
    ],
)
def test_what_is_unlikely_gets_one_warning(tmp_path, text, said):
    warnings = of_config(plan(text, tmp_path), "plan")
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


def test_a_long_chain_of_scenarios_is_refused_and_a_stray_config_is_named(tmp_path):
    with pytest.raises(DaonraError, match="more than 100 scenarios"):
        load_config({"scenarios": {f"s{n}": {"extends": f"s{n + 1}"} for n in range(1200)}}, tmp_path)
    (stray := tmp_path / "config.yaml").write_text("seeds: 2")
    assert "is not read; move it" in of_files(tmp_path, [])[0] and not of_files(tmp_path, [stray])
    assert load_config({}, tmp_path, [stray]).seeds == [1, 2]
