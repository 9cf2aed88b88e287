"""Set up one call of Snakemake. The Snakefile imports this, so keep it light."""

import atexit
import os
import shlex
import shutil
import socket
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from daonra.core.errors import DaonraError
from daonra.runtime.jobs import full_disk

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
        cause = full_disk(error) or f"cannot be written: {error.strerror}"
        raise DaonraError(f"{state.resolve().parent}: {cause}") from error


def take_over(state: Path) -> bool:
    """Remove Snakemake's locks if every call that could hold them is dead. Says whether there were any.

    Each call holds a file lock of its own, which the system releases however the call ends. Not every shared
    file system passes such locks on, so a call on another machine counts as alive while Snakemake has any lock.
    """
    if os.environ.setdefault("DAONRA_CALL", str(os.getpid())) != str(os.getpid()):
        return False  # this is one of a call's jobs, which read the Snakefile again
    try:
        (calls := state / "calls").mkdir(parents=True, exist_ok=True)
        with FileLock(state / "calls.lock", timeout=10):
            earlier, locks = list(calls.iterdir()), list(state.glob("locks/*"))
            dead = [call for call in earlier if (_is_dead(call) if _is_local(call) else not locks)]
            stale = locks if dead and dead == earlier else []
            for path in (*stale, *dead) if stale or not locks else ():
                path.unlink(missing_ok=True)
            sign_in(state)
    except (OSError, NotImplementedError):  # no file locks here, so `--unlock` is left to the user
        return False
    return bool(stale)


def sign_in(state: Path) -> None:
    """Done again once Snakemake has its locks, since until then a call elsewhere takes this one for dead."""
    own = (state / "calls" / f"{socket.gethostname()}@{os.getpid()}").resolve()
    with suppress(OSError, NotImplementedError):  # such as the time-out, if this call holds it still
        lock = FileLock(own, thread_local=False)
        lock.acquire(timeout=0)
        atexit.register(_leave, lock, own)


def _leave(lock: BaseFileLock, path: Path) -> None:
    path.unlink(missing_ok=True)
    lock.release()


def _is_local(call: Path) -> bool:
    return call.name.rpartition("@")[0] == socket.gethostname()


def _is_dead(call: Path) -> bool:
    try:
        with FileLock(call, timeout=0):
            return True
    except Timeout:
        return False


def remove_old_drafts(results: Path) -> None:
    """Delete what killed jobs left half-written, once no job can still be writing it."""
    for draft in list(results.rglob(".*.partial.*")):
        with suppress(OSError):
            if draft.stat().st_mtime < time.time() - DAY:
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()


def shell_safe_python(state: Path) -> str:
    """Snakemake puts Python's path into shell commands unquoted, so one with a space needs a stand-in."""
    quoted = shlex.quote(sys.executable)
    if quoted == sys.executable or os.name != "posix":
        return sys.executable
    launcher, script = state / "python", f'#!/bin/sh\nexec {quoted} "$@"\n'
    if not launcher.exists() or launcher.read_text(encoding="utf-8") != script:
        state.mkdir(exist_ok=True)
        launcher.write_text(script, encoding="utf-8")
    launcher.chmod(0o755)
    return str(launcher)
