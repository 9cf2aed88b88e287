import os
import subprocess
import sys

from daonra.core.paths import PACKAGE
from daonra.runtime.calls import sign_in, take_over

HOLDER = (
    "import pathlib; from daonra.runtime.calls import take_over; take_over(pathlib.Path()); print(); input()"
)


def test_locks_are_removed_only_when_their_holder_is_dead(tmp_path, monkeypatch):
    def taken_over():
        script = "import pathlib; from daonra.runtime.calls import take_over; take_over(pathlib.Path())"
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
