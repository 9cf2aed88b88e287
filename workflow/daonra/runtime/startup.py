"""What a call checks before any job. The Snakefile imports this, so keep it light."""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from daonra.core.errors import DaonraError
from daonra.io.atomic import NO_ROOM

DAY = 24 * 3600
LEAST_ROOM = 1 << 18  # bytes


def checked(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function while jobs are planned. A bad input ends the call with one line, not a traceback."""
    try:
        return function(*arguments)
    except DaonraError as error:
        sys.exit(f"Error: {error}")


def require_room(state: Path) -> None:
    """Snakemake would meet a full or read-only disk with a traceback for each line that it tries to log."""
    try:
        state.mkdir(exist_ok=True)
        with tempfile.TemporaryFile(dir=state, buffering=0) as file:
            file.write(bytes(LEAST_ROOM))
            file.write(b"\0")  # the write before it may have been cut short without an error
    except OSError as error:
        cause = NO_ROOM.get(error.errno or 0) or f"cannot be written: {error.strerror}"
        raise DaonraError(f"{state.resolve().parent}: {cause}") from error


def remove_old_drafts(results: Path) -> None:
    """Delete what killed jobs left half-written, once no job can still be writing it."""
    for draft in list(results.rglob(".*.partial.*")):
        with suppress(OSError):
            if draft.stat().st_mtime < time.time() - DAY:
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()
