"""Let a run use those of the workflow's cores that nothing else is using."""

import time

import psutil

from daonra.engine import cores


class IdleCores:
    def __init__(self, allowed: int) -> None:
        self._allowed, self._since, self._others = allowed, time.monotonic(), _others_seconds()

    def take(self) -> None:
        """From now on, use those that were idle since the last call."""
        now, others = time.monotonic(), _others_seconds()
        busy = round((others - self._others) / max(now - self._since, 1e-3))
        cores.use(self._allowed - max(busy, 0))
        self._since, self._others = now, others


def _others_seconds() -> float:
    """The CPU time that the machine has given to everything but this process."""
    times = psutil.cpu_times()
    return float(times.user + getattr(times, "nice", 0) + times.system - time.process_time())
