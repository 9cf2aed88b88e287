"""Keys, their limits, and which file an error blames."""

import re

import pytest

from daonra.config.root import Config
from daonra.core.paths import ROOT


def test_a_misspelt_key_lists_the_valid_ones(refusal):
    message = refusal("end_yaer: 2040\n")
    assert "config.yaml: unknown key 'end_yaer'. Did you mean 'end_year'?" in message
    assert message.partition("Valid: ")[2].split(", ") == sorted(Config.model_fields)
    assert "download: unknown key 'ATTEMPTS'. Did you mean 'attempts'?" in refusal("download: {ATTEMPTS: 2}")


def test_an_error_names_where_the_value_was_given(refusal):
    assert refusal("scale: 0.5\nseeds: 2\n", seeds=0).startswith("--config: seeds:")
    assert "config.yaml: seeds:" in refusal("seeds: 0\n", scale=0.5)


def test_the_command_line_changes_one_key_of_a_section(load):
    download = load("download: {attempts: 2, wait_seconds: 1}", download={"attempts": "3"}).download
    assert (download.attempts, download.wait_seconds) == (3, 1)


@pytest.mark.parametrize(
    ("key", "limit", "beyond", "stated"),
    [
        ("scale", 10, 10.1, "10"),
        ("scale", 0.001, 0, "0.001"),
        ("scale", 1, float("nan"), "finite"),
        ("seeds", 1000, 1001, "1,000"),
        ("seeds", 1, 10**30, "1,000"),
        ("seeds", list(range(1000)), list(range(200_000)), "1000"),
        ("seeds", [0], [-1], "0"),
        ("seeds", [1, 2], [1, 1], "twice"),
        ("end_year", 2122, 2123, "2122"),
        ("end_year", 2023, 2022, "2022"),
        ("checkpoints", [2022, 2057], [2058], "2057"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_limits_are_stated_and_kept(load, refusal, key, limit, beyond, stated):
    load(**{key: limit})
    message = refusal(**{key: beyond})
    assert message.startswith(f"--config: {key}") and stated in message and len(message) < 250


def test_saved_people_follow_the_seeds_and_checkpoints(load):
    config = load(seeds=[7, 3], checkpoints=[2040, 2030, 2057])
    assert (config.saved_seeds(), config.saved_years()) == ([7], [2030, 2040, 2057])
    assert load(seeds=2, save_people="all").saved_seeds() == [1, 2]
    assert load(save_people="None").saved_seeds() == []


def test_the_template_shows_the_defaults_and_a_working_example(load):
    template = (ROOT / "config" / "config.yaml").read_text(encoding="utf-8")
    shown = load("\n".join(re.findall(r"^# ( *\w+:.*)", template, re.MULTILINE)))
    assert shown.model_dump(exclude={"scenarios"}) == load().model_dump(exclude={"scenarios"})
    assert shown.scenarios["low_fertility"].fertility.tfr[2035] == 1.1
