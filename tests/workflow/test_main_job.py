"""The whole workflow, from downloads to a summary."""

import json

import pandas as pd
import pytest

from daonra.runtime.targets import STAGES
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


def test_a_first_run_prints_its_stages_and_ends_with_what_was_asked_for(downloaded):
    printed = (downloaded.folder / "printed.txt").read_text()
    stages, headlines, where = (part.splitlines() for part in printed.split("\n\n"))
    assert [line for line in stages if line in STAGES] == list(STAGES)[:7] and len(stages) < 14
    assert headlines[0].startswith("M1: 5,18") and headlines[1:] == ["Data: downloads from the CSO."]
    assert where[0] == "Results:" and where[1].startswith("  results/M1/summary.csv, areas.csv, ")
    assert printed.replace("\n", "").isprintable()
    (log,) = downloaded.folder.glob(".snakemake/log/*")
    assert "rule summarise:" in log.read_text()


def test_a_second_call_does_nothing_even_with_another_time_out(project):
    download = {"server": "http://127.0.0.1:1", "timeout_seconds": 5}
    project.configure(download=download, scenarios={"M1": {"description": "Reworded"}})
    printed = project.call("results/M1/summary.csv").stdout
    assert printed.splitlines()[2] == "Nothing to be done: the results are up to date."
    assert printed.endswith((project.folder / "printed.txt").read_text().partition("\n\n")[2])


def test_a_call_without_a_target_runs_the_three_scenarios(project):
    planned = project.call("--dry-run").stdout
    assert "results/M2/summary.csv" in planned and "results/M3/summary.csv" in planned


@pytest.mark.long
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
        (["results/M2/sumary.csv"], ["Did you mean 'results/M2/summary.csv'?", "`daonra targets`"]),
        (["results/M1/summary.csv", "--config", "history=nowhere"], ["history: nowhere is not a folder"]),
    ],
    ids=["key", "scenario", "target", "history"],
)
def test_a_mistake_is_named_before_any_job(tmp_path, arguments, said):
    write_config(tmp_path, source="bundled")
    done = snakemake(tmp_path, *arguments, check=False)
    last_line = done.stdout.splitlines()[-1]
    assert done.returncode and last_line.startswith("Error: ") and all(words in last_line for words in said)
    assert not (tmp_path / "results").exists()
