"""Compile hot loops with Numba, and keep the machine code between jobs."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from filelock import FileLock

from daonra.fingerprint import code_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side.

    Numba checks only the function's own file for changes, so each version of a module and its imports gets
    its own cache folder. A lock makes jobs that start together wait for one compilation and share it.
    """
    folder, lock = _cache(Path(function.__code__.co_filename))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = previous
    if hasattr(dispatcher, "compile"):  # it is a plain function under NUMBA_DISABLE_JIT
        compile_unlocked = dispatcher.compile

        def compile_locked(signature: Any) -> Any:
            # Numba's own lock comes first, as in a nested compilation, so that threads cannot deadlock.
            with numba.core.compiler_lock.global_compiler_lock, lock:
                return compile_unlocked(signature)

        dispatcher.compile = compile_locked
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it.

    It may not make arrays. In return it does not count references to those it is given, which is slow.
    """
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function))


@cache
def _cache(module: Path) -> tuple[Path, FileLock]:
    name = f"{module.stem}-{code_fingerprint(module)}"
    folder = Path(os.environ.get("DAONRA_CACHE") or platformdirs.user_cache_dir("daonra")) / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lock").touch()
    except OSError:  # a read-only home: compile afresh
        folder = Path(tempfile.mkdtemp(prefix="daonra-"))
    return folder, FileLock(folder / "lock")
