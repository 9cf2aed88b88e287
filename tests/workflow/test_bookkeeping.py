"""The small parts that keep a working folder honest."""

import errno
import fnmatch
import json
import os
import subprocess
import sys
from unittest.mock import Mock

import pytest

from daonra.config.load import load_config
from daonra.core.errors import DaonraError
from daonra.core.paths import PACKAGE
from daonra.harmonise.bundles import BUNDLES
from daonra.io.atomic import atomic, write_json
from daonra.runtime.job_resources import megabytes_for, minutes_for
from daonra.runtime.jobs import job
from daonra.runtime.reruns import bundle_job
from daonra.runtime.startup import require_room, shell_safe_python, sign_in, take_over
from daonra.runtime.superseded import begin, check_same
from daonra.sources.store import Sources
from gathering import build

HOLDER = "import pathlib; from daonra.runtime.startup import take_over; take_over(pathlib.Path()); print(); input()"


def test_locks_are_removed_only_when_their_holder_is_dead(tmp_path, monkeypatch):
    def taken_over():
        script = "import pathlib; from daonra.runtime.startup import take_over; take_over(pathlib.Path())"
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
        return not lock.exists()

    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    (lock := tmp_path / "locks/0.output.lock").parent.mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-uc", HOLDER], cwd=tmp_path, env=environment, **pipes) as holder:
        holder.stdout.readline()
        lock.touch()
        assert not taken_over()
        holder.kill()
    (elsewhere := tmp_path / "calls/another-login-node@7").touch()
    assert not taken_over()
    elsewhere.unlink()
    monkeypatch.setenv("DAONRA_CALL", "1")  # as in a job of another call
    assert not take_over(tmp_path) and lock.exists()
    monkeypatch.delenv("DAONRA_CALL")
    assert take_over(tmp_path) and not lock.exists()


def test_a_kill_on_another_machine_is_forgotten_after_an_unlock(tmp_path, monkeypatch):
    monkeypatch.setenv("DAONRA_CALL", str(os.getpid()))
    (elsewhere := tmp_path / "calls/another-login-node@7").parent.mkdir()
    (lock := tmp_path / "locks/0.output.lock").parent.mkdir()
    elsewhere.touch()
    assert not take_over(tmp_path) and not elsewhere.exists()  # as after `--unlock`, there are no locks

    (own,) = (tmp_path / "calls").iterdir()
    own.unlink()  # a call elsewhere has done the same to this one, which has only now taken its locks
    lock.touch()
    sign_in(tmp_path)
    (killed := own.with_name(own.name + "0")).touch()
    assert not take_over(tmp_path) and lock.exists() and killed.exists()
    own.unlink()
    assert take_over(tmp_path) and not lock.exists()


@pytest.mark.parametrize(
    ("number", "said"), [(errno.ENOSPC, "the disk or your quota is full"), (errno.EROFS, "cannot be written")]
)
def test_a_disk_that_takes_nothing_is_named_at_the_start(tmp_path, monkeypatch, number, said):
    require_room(tmp_path / "state")
    monkeypatch.setattr("tempfile.TemporaryFile", Mock(side_effect=OSError(number, os.strerror(number))))
    with pytest.raises(DaonraError, match=f"^{tmp_path}: {said}"):
        require_room(tmp_path / "state")


def test_python_may_be_in_a_path_with_a_space(tmp_path, monkeypatch):
    (python := tmp_path / "my python").symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", str(python))
    command = f"{shell_safe_python(tmp_path / 'state')} -c 'import sys; print(sys.argv[1])' 'a b'"
    assert subprocess.check_output(command, shell=True, text=True) == "a b\n"


def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path):
    def write(name, fails=False):
        with atomic(tmp_path / "bundle") as draft:
            draft.mkdir()
            (draft / name).touch()
            if fails:
                raise DaonraError("no")

    (tmp_path / f".{os.getpid()}.partial.bundle" / "of a killed job").mkdir(parents=True)
    write("first")
    write("second")
    with pytest.raises(DaonraError):
        write("third", fails=True)
    assert [path.name for path in tmp_path.rglob("*")] == ["bundle", "second"]


def test_a_queued_job_refuses_a_config_that_was_edited_meanwhile(tmp_path):
    begin(record := tmp_path / "M1/runs/made_from.json", {"end_year": 2057, "code": "a"})
    check_same(record, {"end_year": 2057})
    with pytest.raises(DaonraError, match="`end_year` changed while the job was waiting"):
        check_same(record, {"end_year": 2040})


def test_new_runs_withdraw_their_comparisons_alone(tmp_path):
    for name in ("M1_vs_M2", "M2_vs_M1_paths"):
        write_json("", tmp_path / "comparisons" / name / "summary.csv")
    begin(tmp_path / "M1/runs/made_from.json", {})
    assert [path.parent.name for path in tmp_path.glob("comparisons/*/summary.csv")] == ["M2_vs_M1_paths"]


def test_a_bundle_reads_only_what_it_declares():
    declared = BUNDLES["official"].inputs()
    assert declared == ["PEC19", "cso_projected_population", "dependency_ratios"]
    assert len(build("official", Sources(None, declared), {})["ratios"])
    for name in declared:
        with pytest.raises(LookupError, match=name):
            build("official", Sources(None, set(declared) - {name}), {})


@pytest.mark.parametrize("name", sorted(BUNDLES.keys() - {"origins", "backtest"}))
def test_each_bundle_declares_what_it_reads_of_the_bundled_tables(name, tmp_path):
    recipe = json.loads(bundle_job(load_config({"source": "bundled"}, tmp_path), name))
    assert build(name, Sources(None, recipe["reads"]), recipe["settings"]) or name == "boundaries"
    assert all(
        fnmatch.filter(recipe["reads"], pattern)
        for pattern in BUNDLES[name].reads.split()
        if "@" not in pattern
    )


@pytest.mark.parametrize(
    ("change", "stale"),
    [
        ({"synthesis": {"method": "genetic", "comparison_areas": 9}}, set()),
        ({"reference": {"history_to": 2020}}, {"variability"}),
        ({"tables": {"VSA32": __file__}}, {"rates", "variability"}),
        ({"tables": {"education_levels": __file__}}, {"study"}),
    ],
)
def test_a_change_reaches_only_the_bundles_that_read_it(tmp_path, change, stale):
    before, after = load_config({}, tmp_path), load_config(change, tmp_path)
    assert {name for name in BUNDLES if bundle_job(before, name) != bundle_job(after, name)} == stale


@pytest.mark.parametrize(
    ("error", "said"),
    [(MemoryError(), "out of memory"), (OSError(errno.ENOSPC, "", "a.csv"), "a.csv: the disk")],
)
def test_a_full_machine_is_one_line(tmp_path, error, said, monkeypatch):
    monkeypatch.setattr(
        "logging.Logger.manager.loggerDict", {}
    )  # `job` sets up the process's logger for good
    with pytest.raises(SystemExit), job(str(tmp_path / "job.log")):
        raise error
    (line,) = (tmp_path / "job.log").read_text().splitlines()
    assert line.startswith(f"Error: {said}")


@pytest.mark.parametrize("allowance", [megabytes_for, minutes_for])
@pytest.mark.parametrize("rule", ["simulate", "a_rule_added_later"])
def test_allowances_grow_with_scale_years_and_retries(tmp_path, allowance, rule):
    usual = allowance(rule, load_config({}, tmp_path), 1)
    assert allowance(rule, load_config({}, tmp_path), 3) == 4 * usual
    for more in ({"scale": 5}, {"end_year": 2100}):
        assert allowance(rule, load_config(more, tmp_path), 1) > 1.5 * usual
