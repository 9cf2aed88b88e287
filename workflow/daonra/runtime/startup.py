"""Set up one call of Snakemake. The Snakefile imports this, so keep it light."""

import atexit
import os
import shlex
import shutil
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from daonra.core.errors import DaonraError

DAY = 24 * 3600


def checked(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function while jobs are planned. A bad input ends the call with one line, not a traceback."""
    try:
        return function(*arguments)
    except DaonraError as error:
        sys.exit(f"Error: {error}")


def take_over(state: Path) -> bool:
    """Remove Snakemake's locks if every call that could hold them is dead. Says whether there were any.

    Each call holds a file lock of its own, which the system releases however the call ends. A call on
    another machine counts as alive, because not every shared file system passes such locks on.
    """
    if os.environ.setdefault("DAONRA_CALL", str(os.getpid())) != str(os.getpid()):
        return False  # this is one of a call's jobs, which read the Snakefile again
    calls = state / "calls"
    own = calls / f"{socket.gethostname()}@{os.getpid()}"
    try:
        calls.mkdir(parents=True, exist_ok=True)
        with FileLock(state / "calls.lock", timeout=10):
            earlier = list(calls.iterdir())
            dead = earlier if all(map(_is_dead, earlier)) else []
            stale = list(state.glob("locks/*")) if dead else []
            for path in (*stale, *dead):
                path.unlink(missing_ok=True)
            lock = FileLock(own, thread_local=False)
            lock.acquire(timeout=0)
    except (OSError, NotImplementedError):  # no file locks here, so `--unlock` is left to the user
        return False
    atexit.register(_leave, lock, own)
    return bool(stale)


def _leave(lock: BaseFileLock, path: Path) -> None:
    path.unlink(missing_ok=True)
    lock.release()


def _is_dead(call: Path) -> bool:
    if call.name.rpartition("@")[0] != socket.gethostname():
        return False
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
