import shutil

import numpy as np
import pandas as pd
import pytest

from pipeline import snakemake


@pytest.fixture(scope="module")
def compared(finished, tmp_path_factory):
    folder = shutil.copytree(finished, tmp_path_factory.mktemp("compared") / "run")
    births = folder / "births.csv"
    births.write_text(
        "Year;Sex;Criteria for Projection;VALUE\n2023;Both sexes;Method - M1;50000\n2023;Male;Method - M1;9\n"
    )
    targets = [f"results/{name}/summary.csv" for name in ("validation", "comparisons/M1_vs_M3", "M1_paths")]
    snakemake(folder, *targets, "--config", f"validation={{births: '{births}'}}")
    return folder / "results"


def test_a_comparison_is_the_difference_of_runs_of_the_same_seed(compared):
    def by_seed(name):
        runs = [pd.read_parquet(compared / name / f"runs/seed_{seed}/areas.parquet") for seed in (1, 2)]
        return np.array([run.query("year == 2057")["population"].sum() / 0.02 for run in runs])

    difference = by_seed("M3") - by_seed("M1")
    table = pd.read_csv(compared / "comparisons/M1_vs_M3/summary.csv")
    row = table.query("year == 2057 and level == 'state' and measure == 'population'").iloc[0]
    expected = [difference.mean(), difference.min(), difference.max(), difference.std(ddof=1) / 2**0.5]
    assert row[
        ["difference", "difference_min", "difference_max", "standard_error"]
    ].tolist() == pytest.approx(expected)
    areas = pd.read_csv(compared / "comparisons/M1_vs_M3/areas.csv")
    assert areas.query("year == 2057")["difference"].sum() == pytest.approx(difference.mean())


def test_validation_shows_the_summaries_own_figures(compared):
    totals = pd.read_csv(compared / "validation/totals.csv").set_index(["scenario", "area", "year"])
    summary = pd.read_csv(compared / "M3/summary.csv").query("level == 'state'").set_index("year")
    assert totals.loc[("M3", "Ireland", 2057), ["cso", "microsimulation"]].tolist() == [
        5_733_651,
        summary.loc[2057, "population"],
    ]
    assert len(pd.read_csv(compared / "validation/regions.csv")) == 48
    births = pd.read_csv(compared / "validation/births.csv").groupby("scenario").first()
    assert (
        births["basis"].tolist() == ["births", "aged under 1", "aged under 1"]
        and births.loc["M1", "cso"] == 50_000
    )


def test_the_spread_of_drawn_paths_is_never_shown_as_seed_noise(compared):
    for name in ("summary", "areas"):
        assert (
            pd.read_csv(compared / f"M1_paths/{name}.csv")[["population_min", "population_max"]]
            .isna()
            .all(axis=None)
        )
