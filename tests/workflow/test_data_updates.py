"""After a data update, exactly what depends on changed values runs again."""

import json
import shutil

import numpy as np
import pytest

from pipeline import results_of
from standin import serve

UP_TO_HARMONISATION = {"download", "sources", "harmonise"}
SIMULATIONS = {"begin_runs", "simulate", "simulate_and_save", "summarise"}
YEARLY_TABLES = ["VSA32", "VSA104", "PEA03", "PEA04", "PEA11", "PEA15", "PEA23", "PEA24", "PEA25"]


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
    assert set(ran) - UP_TO_HARMONISATION == SIMULATIONS
    after = results_of(project.folder)
    assert after["M1/summary.csv"] != before["M1/summary.csv"]
    assert after["base/population.parquet"] == before["base/population.parquet"]


def test_through_refresh(project, published):
    before = results_of(project.folder)
    with serve(published) as cso:
        project.configure(**cso.config)
        reissue(published / "FY006A.json", "2025-01-01T11:00:00Z")
        for name in YEARLY_TABLES:
            reissue(published / f"{name}.json", "2025-01-01T11:00:00Z", with_a_new_year)
        said = project.call("refresh").stdout
        assert "re-issued with the same values" in said and "VSA32 (life tables): 2017 added" in said
        assert sum("ReadDataset" in path for path in cso.requests) == 1 + len(YEARLY_TABLES)
        assert set(project.run()) == {"sources", "harmonise"}
        assert life_table_release(project) == "2025-01-01T11:00:00Z"

        reissue(published / "VSA32.json", "2026-01-01T11:00:00Z", with_more_deaths_at_sixty)
        assert "values revised" in project.call("refresh").stdout
    assert_only_simulations_follow(project, before, project.run())
    assert life_table_release(project) == "2026-01-01T11:00:00Z"
    assert len(list(project.folder.glob("resources/downloads/VSA32/*/VSA32.json"))) == 3


def test_in_a_mirror(project, published):
    before = results_of(project.folder)
    # On one core the bundles finish one by one, while jobs downstream still wait for others.
    reissue(published / "VSA32.json", "2025-01-01T11:00:00Z")
    project.configure(mirror=str(published))
    assert set(project.run(cores=1)) == {"sources", "harmonise"}
    assert life_table_release(project) == "2025-01-01T11:00:00Z"
    assert (project.provenance()["mode"], project.provenance()["config"]["mirror"]) == (
        "mirror",
        str(published),
    )

    # As if restored from a backup: the file's date is older than every result.
    reissue(published / "VSA32.json", "2026-01-01T11:00:00Z", with_more_deaths_at_sixty)
    shutil.copystat(published / "PEA03.json", published / "VSA32.json")
    assert_only_simulations_follow(project, before, project.run())


def test_a_missing_bundle_does_not_hide_an_edit(project):
    shutil.rmtree(project.results / "harmonised/areas")
    project.configure(end_year=2023, seeds=1)
    assert project.run() == ["begin_runs", "harmonise", "simulate_and_save", "summarise"]
