"""Where machine code is kept between jobs."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

from daonra.core.paths import PACKAGE


@cache
def cache_folder() -> Path:
    """Numba sees no change in what a function imports, so each version of the compiled code has a folder."""
    files = sorted(PACKAGE.glob("*/**/*.py"))
    files = [
        file
        for file in files
        if file.parent.name in ("core", "engine") or b"core.compiled" in file.read_bytes()
    ]
    files.append(PACKAGE / "harmonise/census/cells.py")  # the one other whose constants are compiled in
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
    folder = Path(os.environ.get("DAONRA_CACHE") or platformdirs.user_cache_dir("daonra")) / version
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lock").touch()
    except OSError:  # a read-only home: compile afresh
        return Path(tempfile.mkdtemp(prefix="daonra-"))
    return folder
