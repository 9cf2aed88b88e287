import os
import subprocess
import sys

from pipeline import ROOT

OWN_PROGRAM = """
import os, numba, filelock, daonra
from daonra.core.cache import cache_folder

daonra.Run

@numba.njit(cache=True)
def double(number):
    return 2 * number

with filelock.FileLock(cache_folder() / "lock"):  # as if a job were compiling
    print(double(2), os.environ["NUMBA_CACHE_DIR"] == numba.config.CACHE_DIR)
"""


def test_a_users_own_numba_keeps_its_cache_and_waits_for_no_lock(tmp_path):
    (tmp_path / "own.py").write_text(OWN_PROGRAM)
    folders = {
        "NUMBA_CACHE_DIR": tmp_path / "own",
        "DAONRA_CACHE": tmp_path / "ours",
        "PYTHONPATH": ROOT / "workflow",
    }
    done = subprocess.run(
        [sys.executable, "own.py"],
        cwd=tmp_path,
        env=os.environ | folders,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.stdout == "4 True\n", done.stderr
    assert [path.name.split("-")[0] for path in (tmp_path / "own").rglob("*.nbi")] == ["own.double"]
