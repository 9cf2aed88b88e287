"""A job that is killed, or fails, leaves nothing that passes for a result."""

import os
import shutil
import signal
import subprocess

import pytest

from pipeline import command_for, results_of

# Python runs this as it starts. It kills the call's own process group, just before a file takes its name.
KILLER = """
import os, signal, sys

def kill(event, arguments):
    if event == "os.rename" and str(arguments[1]).endswith(os.environ["KILL_BEFORE"]):
        os.killpg(os.getpgrp(), signal.SIGKILL)

sys.addaudithook(kill)
"""
FAILING_SEED = """
from daonra import DaonraError

def event(run):
    if run.seed == 3:
        raise DaonraError("seed 3 cannot go on")
"""


@pytest.mark.long
def test_a_plain_call_carries_on_after_a_kill_at_any_stage(project, tmp_path):
    whole = results_of(project.folder)
    shutil.rmtree(project.results / "M1")
    shutil.rmtree(project.results / "harmonised/rates")
    (tmp_path / "sitecustomize.py").write_text(KILLER)
    for point in ("harmonised/rates", "base/households.csv", "seed_2/attributes.parquet", "M1/summary.csv"):
        if point.startswith("base/"):  # only now, or the scheduler might initialise before the first kill
            (project.results / "base/population.parquet").unlink()
        killed = subprocess.run(
            command_for("results/M1/summary.csv", cores=1),
            cwd=project.folder,
            env=os.environ | {"PYTHONPATH": str(tmp_path), "KILL_BEFORE": point},
            start_new_session=True,
            capture_output=True,
        )
        assert killed.returncode == -signal.SIGKILL, killed.stderr.decode()
        left = results_of(project.folder)
        assert left.items() <= whole.items() and "M1/summary.csv" not in left

    old_draft, *new_drafts = project.results.rglob(".*.partial.*")
    os.utime(old_draft, (0, 0))
    assert project.run() == ["summarise"]
    assert results_of(project.folder) == whole
    assert list(project.results.rglob(".*.partial.*")) == new_drafts


@pytest.mark.long
def test_an_ensemble_with_a_failed_seed_has_no_summary(project):
    def assert_fails_without_a_summary():
        done = project.call("results/M1/summary.csv", "--keep-going", check=False)
        assert done.returncode and "Error: seed 3 cannot go on" in done.stdout
        assert sorted(path.name for path in project.results.glob("M1/*") if path.is_file()) == []
        assert not list(project.results.glob("M1/mean/*"))
        assert (project.results / "M1/superseded/summary.csv").exists()

    # The older summary is of other assumptions.
    (project.folder / "my event.py").write_text(FAILING_SEED)
    project.configure(
        seeds=[1, 3], scenarios={"M1": {"events": [{"file": "my event.py", "function": "event"}]}}
    )
    assert_fails_without_a_summary()

    project.configure(seeds=[1])
    assert project.run() == ["summarise"]

    # The older summary is of the same assumptions, and fewer seeds.
    project.configure(seeds=[1, 3])
    assert_fails_without_a_summary()


@pytest.mark.long
@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("1 / 0", "Error: ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", "lack of memory"),
        ("os._exit(3)", "log is"),
    ],
)
def test_a_job_that_dies_is_never_left_unexplained(project, statement, said):
    (project.folder / "dies.py").write_text(f"import os\n\ndef event(run):\n    {statement}\n")
    project.configure(seeds=1, scenarios={"M1": {"events": [{"file": "dies.py", "function": "event"}]}})
    done = project.call("results/M1/summary.csv", check=False)
    assert done.returncode and said in done.stdout.splitlines()[-1]
    assert ("Error in rule" in done.stdout) == ("_exit" in statement)


def test_more_emigrants_than_people_are_refused(project):
    exodus = {"migration": {"immigrants": 0, "emigrants": 1_000_000}}
    project.configure(seeds=1, end_year=2030, scenarios={"exodus": exodus})
    done = project.call("results/exodus/summary.csv", check=False)
    *_, blank, error = done.stdout.splitlines()
    assert done.returncode and not blank and "Error in rule" not in done.stdout
    assert error.startswith("Error: migration.emigrants: 1,000,000 in 2028, but only")
    assert not list(project.results.glob("exodus/**/*.csv")) + list(
        project.results.glob("exodus/**/*.parquet")
    )
