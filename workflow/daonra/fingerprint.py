"""Checksums of code, for Snakemake and for Numba's cache: neither sees a change in an imported module."""

import hashlib
import re
from functools import cache
from pathlib import Path

from daonra.paths import PACKAGE

_IMPORT = re.compile(r"^\s*(?:from daonra([\w.]*) import (\([^)]*\)|.*)|import daonra([\w.]*))", re.MULTILINE)


def code_fingerprint(*files: Path) -> str:
    """A checksum of these files and of every daonra module that they import, directly or not."""
    seen: set[Path] = set()
    waiting = list(files)
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _scan(file)[1]
    return hashlib.sha256("".join(sorted(_scan(file)[0] for file in seen)).encode()).hexdigest()[:16]


@cache
def _scan(file: Path) -> tuple[str, list[Path]]:
    text = file.read_text(encoding="utf-8")
    candidates = []
    for package, names, module in _IMPORT.findall(text):
        stem = PACKAGE.joinpath(*(package or module).split("."))
        candidates += [stem.with_suffix(".py"), *(stem / f"{name}.py" for name in re.findall(r"\w+", names))]
    return hashlib.sha256(text.encode()).hexdigest(), [path for path in candidates if path.is_file()]
