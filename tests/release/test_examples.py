"""Every example in each release's manual still works."""

import importlib
import json
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml

from daonra.config.catalogue import censuses
from daonra.config.inheritance import merged
from daonra.config.load import load_config
from daonra.runtime.copies import init
from daonra.synthesis.ipf import fit_table
from models import scenario, simulation
from pipeline import daonra, snakemake, write_config
from release.promised import RELEASES, examples

pytestmark = pytest.mark.filterwarnings("ignore:.*has moved:DeprecationWarning")
EACH = pytest.mark.parametrize("release", RELEASES)
# The first manual gives this one in its prose.
PLAN = {"plan": {"extends": "M2"}}


def scenarios_of(release):
    found = [values.get("scenarios", {}) for values in map(yaml.safe_load, examples(release, "yaml"))]
    return PLAN | {name: scenario for each in found for name, scenario in each.items()}


def write_own_files(folder, release):
    (folder / "retirement.py").write_text(
        next(b for b in examples(release, "python") if "def early_ret" in b)
    )
    for text in examples(release, "csv")[-1:]:
        (folder / "sites.csv").write_text(text)


@EACH
def test_its_configs_are_valid(release, tmp_path, monkeypatch):
    blocks = examples(release, "yaml")
    assert len(blocks) > 10
    for values in map(yaml.safe_load, blocks):
        assert set(values.get("scenarios", ())) <= set(load_config(values, tmp_path).scenarios)
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()
    for text in examples(release, "toml"):
        Path("config/catalogue.toml").write_text(text)
        assert max(censuses()) > 2022


@EACH
def test_its_life_events_run(release, finished, tmp_path):
    blocks = [block for block in examples(release, "python") if "Run" in block or "Column" in block]
    assert blocks
    for number, block in enumerate(blocks):
        (file := tmp_path / f"event_{number}.py").write_text(block)
        exec(block, names := {"__name__": "own"})
        (name,) = (name for name, value in names.items() if getattr(value, "__module__", "") == "own")
        own = scenario(events=[{"file": str(file), "function": name}])
        counts = simulation(finished, own, end_year=2030 if "2030" in block else 2023).finish()
        if hasattr(names[name], "columns"):
            assert counts.metadata["declared"]
        else:
            usual = simulation(finished, end_year=2030).finish()
            retired = counts.measures("attributes").index("status_R")
            assert (
                counts.tables["attributes"][retired, -1].sum() > usual.tables["attributes"][retired, -1].sum()
            )


def test_the_first_manuals_fit_works_and_names_the_new_places(finished, monkeypatch):
    monkeypatch.chdir(finished)
    (block,) = (block for block in examples("e0423bd", "python") if "daonra.bundle" in block)
    for name in ("daonra.bundle", "daonra.harmonise.margins"):
        monkeypatch.delitem(sys.modules, name, raising=False)
    with pytest.warns(DeprecationWarning) as said:
        exec(block, names := {})
        fit = fit_table(np.ones((2, 3)), [[0], [1]], [np.array([30, 10]), np.array([4, 16, 20])])
    assert names["fit"].residual < 0.01 and names["fit"].table.sum() == pytest.approx(
        names["margins"].ages[0].sum()
    )
    np.testing.assert_allclose(fit.table, [[3, 12, 15], [1, 4, 5]])
    assert fit.iterations == 1 and fit.residual < 1e-9
    places = [str(each.message).split()[-1] for each in said]
    assert places == ["daonra.io.bundles", "daonra.harmonise.census.margins", "daonra.core.raking.rake"]
    assert importlib.import_module(places[0]).Bundle is names["Bundle"]
    assert importlib.import_module(places[1]).Margins is names["Margins"]


@pytest.mark.long
@EACH
def test_its_commands_are_understood_and_their_jobs_planned(release, finished, standin_mirror, tmp_path):
    """Other tests run those jobs. Commands with the same options are given together."""
    folder = shutil.copytree(finished, tmp_path / "own")
    list(init(folder))
    write_own_files(folder, release)
    (folder / "config/scenarios.yaml").write_text(yaml.safe_dump({"scenarios": scenarios_of(release)}))
    (folder / "PEA08.csv").touch()
    (folder / "lfs.sav").touch()
    (folder / "history").mkdir()
    text = (
        "".join(examples(release, "sh"))
        .replace("/data/cso copies", "FOLDER")
        .replace("/data/lfs_2022q2", "lfs")
    )
    text = text.replace("history=FOLDER", "history=history").replace('"mirror=FOLDER"', "mirror=FOLDER")
    text = text.replace("mirror=FOLDER", shlex.quote(f"mirror={standin_mirror}"))
    together = {}
    for program, *words in filter(None, (shlex.split(line, comments=True) for line in text.splitlines())):
        if words[:1] in (["init"], ["explain"]):
            assert daonra(folder, *words)
        elif program in ("snakemake", "daonra"):
            if "--cores" in words:
                del words[words.index("--cores") : words.index("--cores") + 2]
            first = next((at for at, word in enumerate(words) if word.startswith("--")), len(words))
            together.setdefault((program, *words[first:]), []).extend(words[:first] or ["all"])
    assert len(together) > 7
    for (program, *options), targets in together.items():
        arguments = (*dict.fromkeys(targets), "--dry-run", *options)
        printed = daonra(folder, *arguments) if program == "daonra" else snakemake(folder, *arguments).stdout
        assert "This was a dry-run" in printed or "Nothing to be done" in printed, arguments


@pytest.mark.long
@EACH
def test_its_programs_read_the_results(release, projected, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(projected, tmp_path / "own"))
    write_own_files(folder, release)
    config = yaml.safe_load((folder / "config/config.yaml").read_bytes())
    write_config(folder, **merged(config, {"scenarios": scenarios_of(release)}))
    own = {"e0423bd": "plan/housing.csv", "23160df": "with_sites/places.csv"}
    snakemake(folder, f"results/{own[release]}")
    names = {"print": (printed := []).append}
    for block in examples(release, "python"):
        exec(block, names)
    assert set(names["galway"]["county"]) == {"Galway"} and len(names["galway"]) == pytest.approx(
        5550, rel=0.05
    )
    assert set(names["towns"]["county"]) == {"Mayo", "Meath"} and set(names["towns"]["year"]) == {2022, 2057}
    assert printed and all(np.size(each) and np.any(each) for each in printed), json.dumps(
        list(map(str, printed))
    )
