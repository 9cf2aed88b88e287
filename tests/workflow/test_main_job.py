"""The whole workflow, from downloads to a summary."""

import json

import pandas as pd
import pytest

from pipeline import results_of, snakemake, write_config


def test_downloads_become_a_projection(downloaded):
    state = pd.read_csv(downloaded.results / "M1/summary.csv").query("level == 'state'").set_index("year")
    assert state.index.tolist() == [2022, 2023, 2024]
    assert state.loc[2022, "population"] == pytest.approx(5_183_966, rel=0.002)
    assert state.loc[2023, "immigrants"] == pytest.approx(130_000, rel=0.02)
    provenance = downloaded.provenance()
    assert (provenance["mode"], provenance["geography"], provenance["config"]["seeds"]) == (
        "cso",
        "ed",
        [1, 2],
    )
    assert "Data: downloads from the CSO." in (downloaded.folder / "printed.txt").read_text()


def test_a_second_call_does_nothing_even_with_another_time_out(project):
    download = {"server": "http://127.0.0.1:1", "timeout_seconds": 5}
    project.configure(download=download, scenarios={"M1": {"description": "Reworded"}})
    assert "Nothing to be done" in project.call("results/M1/summary.csv").stdout


def test_a_call_without_a_target_runs_the_three_scenarios(project):
    planned = project.call("--dry-run").stdout
    assert "results/M2/summary.csv" in planned and "results/M3/summary.csv" in planned


@pytest.mark.rehearsal
def test_an_exported_mirror_gives_the_same_bytes_offline_and_on_one_core(project, tmp_path):
    project.call("export_mirror")
    (mirror,) = (project.results / "mirrors").iterdir()
    write_config(elsewhere := tmp_path / "elsewhere", mirror=str(mirror), scale=0.002, seeds=2, end_year=2024)
    snakemake(elsewhere, "results/M1/summary.csv", cores=1)

    expected = results_of(project.folder)
    assert {"base/synthetic.parquet", "M1/runs/seed_1/population_2024.parquet", "M1/areas.csv"} < set(
        expected
    )
    assert results_of(elsewhere) == expected
    assert expected["M1/runs/seed_1/areas.parquet"] != expected["M1/runs/seed_2/areas.parquet"]
    provenance = json.loads((elsewhere / "results/M1/provenance.json").read_bytes())
    assert [entry["sha256"] for entry in provenance["inputs"]] == [
        e["sha256"] for e in project.provenance()["inputs"]
    ]
    assert not (elsewhere / "resources").exists()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--config", "seed=3"], ["--config: unknown key 'seed'. Did you mean 'seeds'?", "end_year, "]),
        (["results/m2/summary.csv"], ["unknown scenario 'm2'. Did you mean 'M2'?", "M1, ", "M3, "]),
        (["results/M1/summary.csv", "--config", "history=nowhere"], ["history: nowhere is not a folder"]),
    ],
    ids=["key", "scenario", "history"],
)
def test_a_mistake_is_named_before_any_job(tmp_path, arguments, said):
    write_config(tmp_path, source="bundled")
    done = snakemake(tmp_path, *arguments, check=False)
    last_line = done.stdout.splitlines()[-1]
    assert done.returncode and last_line.startswith("Error: ") and all(words in last_line for words in said)
    assert not (tmp_path / "results").exists()
