"""Checksums of code, because Snakemake sees no change in an imported module."""

import ast
import hashlib
import re
from functools import cache
from pathlib import Path

from daonra.core.paths import PACKAGE, ROOT


def code(script: str, *modules: str) -> str:
    """A param that changes when a script or one of the modules, or anything that they import, is edited."""
    files = with_imports(ROOT / "scripts" / f"{script}.py", *(PACKAGE / module for module in modules))
    checksums = sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    return hashlib.sha256("".join(checksums).encode()).hexdigest()[:16]


def with_imports(*files: Path) -> set[Path]:
    """These files and every daonra module that they import, directly or not."""
    seen, waiting = set(), set(files)
    while waiting:
        seen |= waiting
        waiting = {module for file in waiting for module in imported_by(file)} - seen
    return seen


@cache
def imported_by(file: Path) -> set[Path]:
    names = []
    # daonra imports its own modules only at the top of a file.
    for node in ast.parse(re.split(rb"\n\n\n(?:def |class |@)", file.read_bytes(), maxsplit=1)[0]).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
    paths = (PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in names if name.startswith("daonra."))
    return set(filter(Path.is_file, paths))
