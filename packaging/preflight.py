"""Say in one line why the pinned packages cannot be installed here. Any Python 3 can run this."""

import platform
import shutil
import sys
import sysconfig
from pathlib import Path


def obstacle(python: "tuple[int, ...]", system: str, glibc: str, can_compile: bool) -> "str | None":
    """`system` is such as "Darwin x86_64", and `glibc` is a version or empty."""
    another = "Name one with `make PYTHON=python3.13`."
    if python < (3, 11):
        return "daonra needs Python 3.11 or later. " + another
    if glibc and tuple(map(int, glibc.split(".")[:2])) < (2, 28):
        return (
            "daonra's packages need glibc 2.28 or later, and this system has " + glibc + ". Use a container."
        )
    if python >= (3, 14) and system == "Darwin x86_64":
        return "On an Intel Mac, Numba needs Python 3.11 to 3.13. " + another
    if python >= (3, 14) and not can_compile:
        return (
            "From Python 3.14, Snakemake's package `immutables` has no wheel. Install a C compiler and Python's "
            "headers, or use Python 3.11 to 3.13. " + another
        )
    return None


if __name__ == "__main__":
    library, version = platform.libc_ver()
    compiler = (sysconfig.get_config_var("CC") or "cl").split()[0]
    has_tools = bool(shutil.which(compiler)) and Path(sysconfig.get_path("include"), "Python.h").exists()
    machine = platform.system() + " " + platform.machine()
    sys.exit(obstacle(sys.version_info[:2], machine, version if library == "glibc" else "", has_tools))
