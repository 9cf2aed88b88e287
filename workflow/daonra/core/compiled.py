"""Compile hot loops with Numba, and keep the machine code between jobs."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs
from filelock import FileLock

from daonra.core.paths import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    """Numba sees no change in what a function imports, so each version of the compiled code has a folder."""
    files = sorted(PACKAGE.glob("*/**/*.py"))
    files = [file for file in files if file.parent.name == "core" or b"core.compiled" in file.read_bytes()]
    files.append(
        PACKAGE / "harmonise/census/cells.py"
    )  # the one other module whose constants are compiled in
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
    folder = Path(os.environ.get("DAONRA_CACHE") or platformdirs.user_cache_dir("daonra")) / version
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lock").touch()
    except OSError:  # a read-only home: compile afresh
        return Path(tempfile.mkdtemp(prefix="daonra-"))
    return folder


os.environ["NUMBA_CACHE_DIR"] = str(_CACHE := _cache_folder())

import numba  # noqa: E402  it reads the variable as it is imported
from numba.core import event  # noqa: E402


class _OneCompilerAtATime(event.Listener):
    """Jobs that start together wait for one compilation and share it."""

    lock = FileLock(_CACHE / "lock")

    def on_start(self, _: event.Event) -> None:
        self.lock.acquire()

    def on_end(self, _: event.Event) -> None:
        self.lock.release()


event.register("numba:compiler_lock", _OneCompilerAtATime())


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inline(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy")(function))
