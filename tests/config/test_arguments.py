import pytest

from daonra import DaonraError
from daonra.config.arguments import split_config


def test_every_config_flag_counts_and_a_target_may_follow():
    typed = (
        "--config end_year=2030 synthesis.method=annealing results/a=b.csv -n --config=source=bundled export"
    )
    settings = {"end_year": 2030, "synthesis": {"method": "annealing"}, "source": "bundled"}
    assert split_config(typed.split()) == (["results/a=b.csv", "-n", "export"], settings)
    with pytest.raises(DaonraError, match="write scale=VALUE"):
        split_config(["--config", "scale", "0.02"])
