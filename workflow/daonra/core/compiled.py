"""Compile hot loops with Numba, and keep the machine code between jobs."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

from filelock import FileLock

from daonra.core.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

os.environ["NUMBA_CACHE_DIR"] = str(cache_folder())

import numba  # noqa: E402  it reads the variable as it is imported
from numba.core import event  # noqa: E402


class _OneCompilerAtATime(event.Listener):
    """Jobs that start together wait for one compilation and share it."""

    lock = FileLock(cache_folder() / "lock")

    def on_start(self, _: event.Event) -> None:
        self.lock.acquire()

    def on_end(self, _: event.Event) -> None:
        self.lock.release()


event.register("numba:compiler_lock", _OneCompilerAtATime())


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side."""
    return cast(Function, numba.njit(cache=True, nogil=True, **OPTIONS)(function))


def inline(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **OPTIONS)(function))
