"""The built wheel, in an empty folder with no network and no mirror."""

import json

import pandas as pd
import pytest

from pipeline import daonra, install_wheel


@pytest.mark.long
def test_the_wheel_runs_the_main_job_on_bundled_figures_and_says_so(tmp_path):
    environment = install_wheel(tmp_path / "my packages") | {"DAONRA_CACHE": str(tmp_path / "cache")}
    (folder := tmp_path / "empty").mkdir()
    daonra(folder, "init", installed=environment)
    assert (folder / "config/profiles/slurm/config.yaml").exists()
    with (folder / "config/config.yaml").open("a") as config:
        config.write("scale: 0.002\nseeds: 1\nend_year: 2024\n")
    assert "Kept config/config.yaml" in daonra(folder, "init", installed=environment)

    advice = daonra(folder, "table", "births_by_sex_2022", installed=environment)
    with (folder / "config/config.yaml").open("a") as config:
        config.write(advice.partition("config.yaml:")[2])

    said = daonra(folder, "--cores", "2", "results/M1/summary.csv", installed=environment)
    (log,) = folder.glob(".snakemake/log/*")
    assert str(tmp_path / "my packages/site/daonra/pipeline") in log.read_text()
    closing = said.partition("Data: bundled tables.")[2]
    assert "Your births_by_sex_2022 has the same figures" in closing
    assert "local authorities" in closing and "mirror" in closing
    areas = pd.read_csv(folder / "results/M1/areas.csv").groupby("year")["population"]
    assert areas.size().to_dict() == {2022: 31, 2023: 31, 2024: 31}
    assert areas.sum()[2022] == pytest.approx(5_183_966, rel=0.002)
    assert json.loads((folder / "results/M1/provenance.json").read_bytes())["mode"] == "bundled"
