"""What slurm-check.sh runs once its Slurm is up. Plain `pytest` does not collect this file."""

import os
import re
import shutil
import subprocess

import pytest

from daonra.config.load import load_config
from daonra.runtime.job_resources import megabytes_for, minutes_for
from pipeline import ROOT, daonra, install_wheel, results_of, snakemake, write_config
from standin import serve

pytestmark = pytest.mark.skipif(not os.environ.get("DAONRA_TEST_SLURM"), reason="run `make slurm-check`")

# This Slurm keeps no accounts, and its jobs start at once.
SITE = [
    "--slurm-no-account",
    "--slurm-status-command",
    "squeue",
    "--slurm-init-seconds-before-status-checks",
    "2",
]
SITE += ["--seconds-between-status-checks", "2"]
FAILS_ONCE = """
import os
from pathlib import Path

def event(run):
    if "SLURM_JOB_ID" in os.environ and run.seed == 2 and not Path("failed once").exists():
        Path("failed once").touch()
        os._exit(1)
"""


def submitted():
    """Rule, state, megabytes and minutes of every job that this Slurm has been given."""
    listing = subprocess.check_output(
        ["squeue", "--noheader", "--states=all", "--sort=i", "--format=%k|%T|%m|%l"]
    )
    return [
        (
            re.sub("^rule_|_wildcards.*", "", rule),
            state,
            int(memory.removesuffix("M")),
            int(limit.split(":")[-2]),
        )
        for rule, state, memory, limit in (line.split("|") for line in listing.decode().splitlines())
    ]


def test_a_clone_gives_the_results_of_a_local_run(standin_mirror, tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "on the cluster"
    scenario = {"extends": "M2", "events": [{"file": "flaky.py", "function": "event"}]}
    target = "results/Dún Laoghaire/summary.csv"
    with serve(standin_mirror) as cso:
        for folder in (local, cluster):
            write_config(
                folder,
                **cso.config,
                scale=0.02,
                seeds=3,
                end_year=2027,
                scenarios={"Dún Laoghaire": scenario},
            )
            (folder / "flaky.py").write_text(FAILS_ONCE)
        snakemake(local, target)
        arguments = [target, "--profile", ROOT / "config/profiles/slurm", *SITE]
        snakemake(cluster, *arguments, cores=None)
    assert results_of(cluster) == results_of(local) and target.removeprefix("results/") in results_of(local)

    jobs = submitted()
    print(*jobs, sep="\n")
    # Downloads and harmonisation stayed here, and the three seeds went as one job, which was tried twice.
    synthesis, initialisation, failed, retried, summary = jobs
    assert [job[0] for job in (synthesis, initialisation, summary)] == [
        "synthesise",
        "initialise",
        "summarise",
    ]
    assert failed[0].startswith("seeds") and (failed[1], retried[1]) == ("FAILED", "COMPLETED")
    assert retried[2:] == (2 * failed[2], 2 * failed[3])
    assert len(list(cluster.glob("results/logs/slurm/**/*.log"))) == len(jobs)
    assert len(list(cluster.glob("results/logs/simulate/*/seed_*.log"))) == 3
    assert "Nothing to be done" in snakemake(cluster, *arguments, cores=None).stdout


def test_an_installed_wheel_gives_the_results_of_a_local_run(standin_mirror, tmp_path):
    environment, before = install_wheel(tmp_path / "my packages"), len(submitted())
    mirror = shutil.copytree(standin_mirror, tmp_path / "$(touch expanded) mirror")
    keys = ["--config", f"mirror={mirror}", "scale=0.02", "seeds=2", "end_year=2025"]
    profile = ["--profile", "config/profiles/slurm", *SITE, "--resources", "seeds_at_once=1"]
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder, options in ((local, []), (cluster, profile)):
        folder.mkdir()
        daonra(folder, "init", installed=environment)
        daonra(folder, "results/M1/summary.csv", *options, *keys, installed=environment)
    assert results_of(cluster) == results_of(local) and "M1/summary.csv" in results_of(local)
    assert [job[1] for job in submitted()[before:]] == ["COMPLETED"] * 4
    config = load_config({"scale": 0.02, "end_year": 2025}, cluster)
    one_after_the_other = (megabytes_for("simulate", config, 1), 2 * minutes_for("simulate", config, 1))
    assert submitted()[before + 2][2:] == one_after_the_other
    assert not (cluster / "expanded").exists()
