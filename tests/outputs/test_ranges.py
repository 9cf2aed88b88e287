import shutil

import pandas as pd

from pipeline import snakemake


def test_a_projection_has_ranges_that_widen(finished, tmp_path):
    folder = shutil.copytree(finished, tmp_path / "run")
    targets = ["results/M1/area_ranges.csv", "results/M1/uncertainty.csv"]
    snakemake(folder, *targets, "--config", "uncertainty={paths: 10}")
    ranges = pd.read_csv(folder / targets[0])
    width = (ranges["high_80"] / ranges["low_80"]).groupby(ranges["year"]).mean()
    assert width[2022] == 1 and width.is_monotonic_increasing and width[2057] > 1.1
    assert pd.read_csv(folder / targets[1]).query("year == 2057").eval("p10 < p50 < p90").all()
