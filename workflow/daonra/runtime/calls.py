"""Tell a call that was killed from one that is still running, so that the next can carry on."""

import atexit
import os
import socket
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from daonra.runtime.internals import LOCKS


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
            earlier, locks = list(calls.iterdir()), list(state.glob(LOCKS))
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
