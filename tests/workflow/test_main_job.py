import shutil

from pipeline import snakemake


def test_a_second_call_does_nothing(finished, tmp_path):
    copy = shutil.copytree(finished, tmp_path / "a copy")
    assert "Nothing to be done" in snakemake(copy, "results/M1/summary.csv").stdout
