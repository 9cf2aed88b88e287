"""A folder that a release stored opens whole, and runs again."""

import json
import shutil

import pandas as pd
import pytest

import daonra
from daonra.config.load import load_config
from daonra.runtime.copies import init
from daonra.warnings.files import of_files
from pipeline import snakemake
from release.promised import PROMISED, RELEASES, assert_keeps_columns


@pytest.mark.parametrize("release", RELEASES)
def test_stored_people_open_whole(release):
    results = RELEASES[release] / "results"
    people = daonra.load_population(results, years=[2022, 2024], scenario="own")
    for year, file in {2022: "base/population", 2024: "own/runs/seed_1/population_2024"}.items():
        stored = pd.read_parquet(results / f"{file}.parquet")
        loaded = people.loc[people["year"] == year, stored.columns].reset_index(drop=True)
        for column in stored:
            both = [table[column].astype(object).fillna(-1).tolist() for table in (loaded, stored)]
            assert both[0] == both[1], column


def upgraded(release, folder):
    """Run its scenario again, and one with an event after each of the release's own. Returns what was printed."""
    shutil.copytree(RELEASES[release], folder, dirs_exist_ok=True)
    (folder / "nothing.py").write_text("def nothing(run): pass")
    events = [
        {"file": "nothing.py", "function": "nothing", "after": name} for name in PROMISED[release]["events"]
    ]
    more = json.dumps({"each": {"events": events}})
    targets = ("results/own/places.csv", "results/each/summary.csv")
    return snakemake(folder, *targets, "--config", "checkpoints=[2023]", f"scenarios={more}").stdout


def test_the_first_releases_config_and_events_still_do_what_they_did(tmp_path):
    printed = upgraded("e0423bd", tmp_path)
    assert "Warning: config/scenarios.yaml: its copy of the built-in scenarios differs" in printed

    people = daonra.load_population(tmp_path / "results", years=2023, scenario="own")
    aged = dict(list(people.groupby("age")))
    assert set(aged[30]["county"]) == set(aged[40].query("sex == 'F'")["county"]) == {"Leitrim"}
    assert 50 not in aged and 80 not in aged
    assert set(aged[45]["citizenship"]) == {"UK"} and aged[45]["spouse_id"].isna().all()
    assert set(aged[35]["economic_status"]) == {"S"}


def test_the_second_releases_config_events_sites_and_downloads_do_too(tmp_path):
    upgraded("23160df", tmp_path)
    results = tmp_path / "results"
    people = daonra.load_population(results, years=2023, scenario="own")
    smokers = people[people["smoker"]]
    assert set(smokers["sex"]) == {"M"} and set(smokers["brand"]) == {"mint"} and smokers["age"].max() < 31
    assert "packs" not in people and people["social_class"].nunique() > 3
    assert (people["age"] == 104).sum() >= 3
    summary = pd.read_csv(results / "own/summary.csv").query("level == 'state' and year == 2023")
    assert summary["smoker"].item() == 1000 * len(smokers)
    assert pd.read_csv(results / "own/sites.csv")["dwellings_built"].tolist() == [6000]
    assert_keeps_columns(results, "own/")
    assert "West" in pd.read_csv(results / "own/places.csv")["name"].tolist()

    stored = json.loads((RELEASES["23160df"] / "resources/downloads/index.json").read_bytes())["files"]
    inputs = json.loads((results / "own/provenance.json").read_bytes())["inputs"]
    assert {(name, entry["sha256"]) for name, entry in stored.items()} < {
        (e["name"], e["sha256"]) for e in inputs
    }


def test_a_new_folder_has_todays_scenarios_and_takes_more(tmp_path):
    today = load_config({}, tmp_path).scenarios
    assert all(line.startswith("Wrote") for line in init(tmp_path))
    file = tmp_path / "config/scenarios.yaml"
    assert "1.55" not in file.read_text()
    assert load_config({}, tmp_path).scenarios == today
    file.write_text(file.read_text() + "  M2:\n    fertility: {tfr: 1.8}\n")
    assert list(load_config({}, tmp_path).scenarios["M2"].fertility.tfr.values()) == [1.8]
    assert of_files(tmp_path, list(tmp_path.glob("config/examples/*"))) == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_folder_has_todays_scenarios_or_is_told_which_keys_hold_it_back(release, tmp_path):
    today, held = (load_config({}, folder).scenarios for folder in (tmp_path, RELEASES[release]))
    said = "".join(of_files(RELEASES[release], []))
    assert bool(said) == any(held[name] != scenario for name, scenario in today.items())
    assert ("M1.fertility.postponement" in said) == (
        held["M1"].fertility.postponement != today["M1"].fertility.postponement
    )
    assert "M2.fertility" not in said  # it only inherits that


def test_an_earlier_copy_of_an_example_is_named(tmp_path):
    (said,) = of_files(tmp_path, [RELEASES["e0423bd"] / "config/examples/esri_2020.yaml"])
    assert "esri_2020.yaml: it is not today's example" in said and "`daonra init`" in said
