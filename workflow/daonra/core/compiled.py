"""Compile hot loops with Numba, and keep the machine code between jobs. A user's own Numba is left as it was."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock

from daonra.core.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_ONE_COMPILER_AT_A_TIME = FileLock(cache_folder() / "lock")


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        compiled = numba.njit(cache=True, nogil=True, **OPTIONS)(function)  # it reads the folder now
    finally:
        numba.config.CACHE_DIR = usual
    if hasattr(compiled, "compile"):  # not with NUMBA_DISABLE_JIT
        # Jobs that start together wait for one compilation and share it.
        compiled.compile = _ONE_COMPILER_AT_A_TIME(compiled.compile)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **OPTIONS)(function))
