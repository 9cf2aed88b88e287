import os
import subprocess
import sys


def test_compiling_ahead_leaves_nothing_for_a_run_to_compile(finished):
    program = f"""
import gc, pathlib, numba
from daonra.runtime.precompile import use_every_verb
from models import simulation

def compiled():
    kernels = [each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher]
    kernels = [each for each in kernels if each.targetoptions.get("nogil")]  # and not the helpers in them
    return {{(each.__name__, kinds) for each in kernels for kinds in each.signatures}}

use_every_verb()
before = compiled()
simulation(pathlib.Path({str(finished)!r}), end_year=2024).finish()
print(len(before) > 30, compiled() - before)
"""
    paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", program], env=os.environ | paths, capture_output=True, text=True
    )
    assert done.stdout == "True set()\n", done.stderr
