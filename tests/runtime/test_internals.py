import subprocess
import sys

from daonra.runtime.internals import shell_safe_python


def test_python_may_be_in_a_path_with_a_space(tmp_path, monkeypatch):
    (python := tmp_path / "my python").symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", str(python))
    command = f"{shell_safe_python(tmp_path / 'state')} -c 'import sys; print(sys.argv[1])' 'a b'"
    assert subprocess.check_output(command, shell=True, text=True) == "a b\n"
