"""What a release offered keeps working. `format_1/` holds what the first one offered and stored; never edit it."""

import inspect
import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import daonra
from daonra.config.load import load_config
from daonra.config.manual import reference
from daonra.sources.replacements import read_replacement
from daonra.sources.store import Sources
from pipeline import snakemake
from release.every_table import BASELINE, make_every_table, read, statistics, tables

STORED = Path(__file__).with_name("format_1")
PROMISED = json.loads((STORED / "promises.json").read_bytes())


@pytest.fixture(scope="module")
def every_table(tmp_path_factory, standin_mirror):
    make_every_table(folder := tmp_path_factory.mktemp("every table"), standin_mirror)
    return folder


def test_results_are_those_of_the_baseline(every_table):
    now, before = (t.set_index(["file", "column"]) for t in (statistics(every_table), pd.read_csv(BASELINE)))
    changes = (now - before).abs().gt(1e-6 * before.abs() + 1e-6) | now.isna().ne(before.isna())
    assert changes.index[changes.any(axis=1)].tolist() == [], "if this is meant, run `make baseline`"


def test_every_table_keeps_its_columns_in_their_order(every_table):
    made = tables(every_table)
    for name, promised in PROMISED["columns"].items():
        if not name.startswith("backtest/"):  # the back-test's own test checks those
            assert [column for column in read(made[name]) if column in promised] == promised, name


def test_every_other_target_can_be_asked_for(every_table):
    assert "Job stats" in snakemake(every_table, *PROMISED["targets"], "--dry-run").stdout


def test_the_python_api_keeps_its_names_arguments_and_codes():
    assert all(name in daonra.__all__ and getattr(daonra, name) for name in PROMISED["names"])
    assert set(PROMISED["load_population"]) <= set(inspect.signature(daonra.load_population).parameters)
    for name, codes in PROMISED["codes"].items():
        assert {code: getattr(daonra, name)[code] for code in codes} == codes


def test_the_config_keeps_its_keys_scenarios_and_tables(tmp_path):
    known = re.findall(r"^\| `(\S+)` \|", reference(), re.MULTILINE)
    assert {*PROMISED["keys"], *PROMISED["scenario_keys"]} <= set(known)
    config = load_config({"tables": dict.fromkeys(PROMISED["tables"], "mine.csv")}, tmp_path)
    assert set(PROMISED["scenarios"]) <= set(config.scenarios)


def test_stored_people_open_whole():
    people = daonra.load_population(STORED / "results", years=[2022, 2024], scenario="own")
    for year, file in {2022: "base/population", 2024: "own/runs/seed_1/population_2024"}.items():
        stored = pd.read_parquet(STORED / f"results/{file}.parquet")
        loaded = people.loc[people["year"] == year, stored.columns].reset_index(drop=True)
        for column in stored:
            both = [table[column].astype(object).fillna(-1).tolist() for table in (loaded, stored)]
            assert both[0] == both[1], column


def test_a_stored_config_and_its_events_still_do_what_they_did(tmp_path):
    shutil.copytree(STORED / "results", tmp_path / "results")  # as after an upgrade
    shutil.copy(STORED / "events.py", tmp_path)
    (tmp_path / "config").mkdir()
    shutil.copy(STORED / "config.yaml", tmp_path / "config")
    (tmp_path / "nothing.py").write_text("def nothing(run): pass")
    after_each = [{"file": "nothing.py", "function": "nothing", "after": name} for name in PROMISED["events"]]
    more = json.dumps({"each": {"events": after_each}})
    targets = ("results/own/summary.csv", "results/each/summary.csv")
    snakemake(tmp_path, *targets, "--config", "checkpoints=[2023]", f"scenarios={more}")

    people = daonra.load_population(tmp_path / "results", years=2023, scenario="own")
    aged = dict(list(people.groupby("age")))
    assert set(aged[30]["county"]) == set(aged[40].query("sex == 'F'")["county"]) == {"Leitrim"}
    assert 50 not in aged and 80 not in aged
    assert set(aged[45]["citizenship"]) == {"UK"} and aged[45]["spouse_id"].isna().all()
    assert set(aged[35]["economic_status"]) == {"S"}


def test_a_stored_table_with_a_retired_parameter_is_read_and_says_so(tmp_path):
    bundled = Sources().resource("family_parameters")
    (path := tmp_path / "mine.csv").write_text(bundled.to_csv(index=False) + "living_alone_age_spread,45\n")
    table, (doubt,) = read_replacement(path, "family_parameters")
    assert table.equals(bundled) and "no longer used" in doubt
