"""After a data update, exactly what reads a changed source runs again."""

import json
import shutil

import numpy as np
import pytest

from pipeline import results_of, rules_run
from standin import serve

SIMULATIONS = {"begin_runs", "simulate", "simulate_and_save", "summarise"}


@pytest.fixture
def published(standin_mirror, tmp_path):
    return shutil.copytree(standin_mirror, tmp_path / "the CSO's files")


def reissue(path, release, edit=lambda document, values: values):
    document = json.loads(path.read_bytes())
    values = edit(document, np.array(document["value"], object).reshape(document["size"]))
    changes = {"updated": release, "size": list(values.shape), "value": values.ravel().tolist()}
    path.write_text(json.dumps(document | changes, indent=1))


def with_a_new_year(document, values):
    """It has the values of the first year, which are unlike those of the model's reference period."""
    (key,) = (key for key in document["id"] if document["dimension"][key]["label"] == "Year")
    years, axis = document["dimension"][key]["category"], document["id"].index(key)
    years["label"]["new"] = str(int(years["label"][years["index"][-1]]) + 1)
    years["index"].append("new")
    return np.concatenate([values, values.take([0], axis)], axis)


def with_more_deaths_at_sixty(document, values):
    surviving, dying = values
    dying[..., 55:70] *= 2
    surviving[...] = 1 - dying
    return values


def life_table_release(project):
    return next(entry["release"] for entry in project.provenance()["inputs"] if entry["name"] == "VSA32")


def assert_only_simulations_follow(project, before, ran):
    assert ran == sorted({"sources", "harmonise", *SIMULATIONS})  # one bundle, and so no synthesis
    after = results_of(project.folder)
    assert after["M1/summary.csv"] != before["M1/summary.csv"]
    assert after["base/population.parquet"] == before["base/population.parquet"]


@pytest.mark.long
def test_through_refresh(project, published):
    before = results_of(project.folder)
    with serve(published) as cso:
        project.configure(**cso.config)
        for name in ("FY006A", "VSA32"):
            reissue(published / f"{name}.json", "2025-01-01T11:00:00Z")
        assert project.call("refresh").stdout.count("re-issued with the same values") == 2
        assert project.run() == []

        reissue(published / "PEA15.json", "2025-01-01T11:00:00Z", with_a_new_year)  # M1 does not read it
        assert "PEA15 (components of population change): 2024 added" in project.call("refresh").stdout
        assert sum("ReadDataset" in path for path in cso.requests) == 3
        index = json.loads((path := project.folder / "resources/downloads/index.json").read_bytes())
        del index["files"]["PEC19"]  # nor this, whose download failed as if in an earlier run
        path.write_text(json.dumps(index | {"failed": {"PEC19": "HTTP 503"}}))
        done = project.call("results/M1/summary.csv")
        assert rules_run(done) == ["sources"] and "projections) has now been downloaded" in done.stdout

        reissue(published / "VSA32.json", "2026-01-01T11:00:00Z", with_more_deaths_at_sixty)
        assert "values revised" in project.call("refresh").stdout
    assert_only_simulations_follow(project, before, project.run())
    assert life_table_release(project) == "2026-01-01T11:00:00Z"
    assert len(list(project.folder.glob("resources/downloads/VSA32/*/VSA32.json"))) == 2


@pytest.mark.long
def test_in_a_mirror(finished, published, project, tmp_path):
    project.folder = shutil.copytree(finished, tmp_path / "on a mirror")
    project.results, before = project.folder / "results", results_of(project.folder)
    project.configure(mirror=str(published))  # the same files in another place
    assert project.run() == ["sources"]

    # As if restored from a backup: the file's date is older than every result.
    reissue(published / "VSA32.json", "2026-01-01T11:00:00Z", with_more_deaths_at_sixty)
    shutil.copystat(published / "PEA03.json", published / "VSA32.json")
    project.configure(end_year=2024)
    assert_only_simulations_follow(project, before, project.run(cores=1))
    assert project.provenance()["config"]["mirror"] == str(published)


def test_the_downloads_and_results_of_the_first_release_serve_offline(project):
    """It kept no pointers, and a digest beside each bundle. Its server has stopped."""
    before, downloads = (
        results_of(project.folder, "harmonised/rates/*"),
        project.folder / "resources/downloads",
    )
    shutil.rmtree(downloads / "in_use")
    for bundle in list(project.results.glob("harmonised/*/")):
        bundle.with_suffix(".sha256").write_text("0" * 64)
    held = {path: path.read_bytes() for path in downloads.glob("*/*/*")}
    done = project.call("results/harmonised/rates", "--forceall")  # as new code does
    assert rules_run(done) == ["download", "sources", "harmonise"]
    assert {path: path.read_bytes() for path in downloads.glob("*/*/*")} == held
    assert before and results_of(project.folder, "harmonised/rates/*") == before
    assert set(project.provenance()) == {
        *("scenario", "mode", "notice", "geography", "warnings", "inputs"),
        *("config", "bundles", "code", "events", "versions", "scenario_warnings", "remarks"),
    }
