"""places.csv, the profiles, and the tutorial that leads to them."""

import re
import shlex
import shutil

import pandas as pd
import pytest
import yaml

from daonra import load_population
from daonra.report.about import bearable
from pipeline import ROOT, rules_run, snakemake, write_config
from report.reading import MARKUP


@pytest.fixture(scope="module")
def places(reported):
    return pd.read_csv(reported / "results/M1/places.csv")


def test_the_levels_that_cover_the_state_add_up_to_it(reported, places):
    state = pd.read_csv(reported / "results/M1/summary.csv").query("level == 'state'").set_index("year")
    homes = (
        pd.read_csv(reported / "results/M1/areas.csv")
        .groupby("year")[["households", "dwellings", "completions"]]
        .sum()
    )
    expected = state[
        ["population", "age_0_14", "age_65_plus", "primary_school_age", "secondary_school_age", "at_work"]
    ].join(homes)
    for level in ("authority", "lea"):
        totals = places[places["level"] == level].groupby("year")[expected.columns].sum()
        assert totals.to_numpy() == pytest.approx(expected.to_numpy(), abs=0.05)
    later = places.query("year > 2022 and population > 0")
    assert later.eval("low_80 < population < high_80").all()
    ages = pd.read_csv(reported / "results/M1/place_ages.csv").groupby(
        ["year", "level", "place_id"], sort=False
    )
    assert ages["population"].sum().tolist() == pytest.approx(places["population"].tolist(), abs=0.01)


def test_a_users_place_is_its_share_and_can_be_exported(reported, places):
    ed = pd.read_csv(reported / "results/M1/areas.csv").query("name == 'CARLOW No. 2'")
    assert places.loc[places["name"] == "'=1+1", "population"].tolist() == pytest.approx(
        (ed["population"] / 2).tolist(), abs=0.001
    )
    assert set(load_population(reported / "results", areas="=1+1, catchment")["area_name"]) == {
        "CARLOW No. 2"
    }


def test_a_profile_has_the_numbers_of_the_files_and_keeps_names_as_text(reported, places, visit_plain):
    book = pd.read_excel(reported / "results/M1/profiles/Carlow.xlsx", sheet_name=None)
    own = places.query("level == 'authority' and name == 'Carlow'").reset_index()
    assert book["Summary"].to_numpy() == pytest.approx(own[book["Summary"].columns].to_numpy(), abs=0.001)
    assert book["Households"].iloc[:, 1:].sum(axis=1).tolist() == pytest.approx(
        (2 * own["households"]).tolist(), abs=0.01
    )
    assert book["Dwellings"]["built"].tolist() == pytest.approx(own["completions"][1:].tolist(), abs=0.001)
    assert {f"{MARKUP} school", "=1+1"} in [set(sheet.get("name", ())) for sheet in book.values()]

    page = visit_plain(reported / "results/M1/profiles/Carlow.html")
    people = page.locator("#summary tr", has_text="People").locator("td").all_inner_texts()
    assert people == [
        f"{own['population'][0]:,.0f}",
        *(f"{bearable(value):,.0f}" for value in own["population"][5::5]),
    ]
    assert f"{MARKUP} school" in page.inner_text("body") and not page.locator("img, b, script").count()


@pytest.mark.parametrize(
    ("value", "shown"), [(12, 10), (97.6, 100), (1234, 1230), (-56_789, -56_800), (0, 0)]
)
def test_figures_are_rounded_to_what_they_can_bear(value, shown):
    assert bearable(value) == shown


def test_the_tutorial_and_a_new_level_that_reruns_no_simulation(
    reported, places, tmp_path, monkeypatch, capsys
):
    """On the stand-in, whose largest town stands in for Naas."""
    town = (
        places.query("level == 'town' and year == 2022 and county == authority")
        .nlargest(1, "population")
        .iloc[0]
    )
    text = (
        (ROOT / "docs/planner/tutorial.md")
        .read_text(encoding="utf-8")
        .replace("Naas", town["name"])
        .replace("Kildare", town["county"])
    )
    blocks = {
        kind: re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL) for kind in ("csv", "yaml", "sh", "python")
    }
    monkeypatch.chdir(folder := shutil.copytree(reported, tmp_path / "run"))
    (folder / "sites.csv").write_text(blocks["csv"][0], encoding="utf-8")
    config = yaml.safe_load((folder / "config/config.yaml").read_bytes()) | yaml.safe_load(blocks["yaml"][0])
    write_config(folder, **config)
    with (folder / "catchments.csv").open("a") as file:
        file.write("New,Carlow No. 3,1\n")
    commands = [
        shlex.split(line)[1:]
        for line in "".join(blocks["sh"]).splitlines()
        if line.startswith("daonra results/")
    ]
    done = snakemake(folder, *(target for command in commands for target in command))
    assert [rule for rule in rules_run(done) if rule.startswith("simulate")] == [
        "simulate"
    ]  # the new scenario's one run
    assert "New" in pd.read_csv("results/M1/places.csv")["name"].tolist()

    assert pd.read_csv("results/with_sites/sites.csv")["dwellings_built"].sum() == 1600
    exec(blocks["python"][0], found := {})
    assert "primary_school_age" in capsys.readouterr().out
    assert 800 < found["difference"].loc[2035, "dwellings"] < 1700
