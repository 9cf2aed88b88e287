"""One progress bar under whatever the jobs print. Where there is no terminal, there are only the lines."""

import os
import select
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from daonra.core.errors import WARNING_PREFIX
from daonra.runtime.progress import BAR_VARIABLE, STEP

STOPPED = "Stopped. The same command carries on from here."
STDERR = 2
TICK = 0.2  # seconds
BAR_FORMAT = "{percentage:3.0f}% |{bar:24}| {elapsed}  {desc}"


class Terminal:
    """Jobs inherit standard error, so until `close` that is a pipe, whose lines are passed on from here.

    `share_done` is given the sum of the shares of their own work that jobs have reported.
    """

    def __init__(self, share_done: Callable[[float], float]) -> None:
        self.text, self.is_stopped = "", False
        self._share_done = share_done
        self.warned: set[str] = set()
        self._parts: dict[str, float] = {}
        sys.stderr.flush()
        self._screen = os.fdopen(os.dup(STDERR), "w", 1, sys.stderr.encoding, "backslashreplace")
        self._bar = self._new_bar()
        self._pipe, inlet = os.pipe()
        os.dup2(inlet, STDERR)
        os.close(inlet)
        os.environ[BAR_VARIABLE] = "1"
        self._closing = threading.Event()
        self._relay = threading.Thread(target=self._pass_on, daemon=True)
        self._relay.start()
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._stop)

    def _stop(self, *_: object) -> None:
        self.is_stopped = True
        raise KeyboardInterrupt

    def close(self) -> None:
        sys.stderr.flush()
        os.dup2(self._screen.fileno(), STDERR)
        del os.environ[BAR_VARIABLE]
        self._closing.set()
        self._relay.join()
        if self._bar is not None:
            self._bar.close()

    def _new_bar(self) -> Any:
        if not self._screen.isatty() or os.environ.get("TERM") == "dumb":
            return None
        from tqdm import tqdm  # only a terminal pays for the import

        return tqdm(total=1, file=self._screen, bar_format=BAR_FORMAT, dynamic_ncols=True, leave=False)

    def _pass_on(self) -> None:
        unfinished, is_last = b"", False
        while not is_last:
            is_last = self._closing.is_set()
            *lines, unfinished = (unfinished + self._waiting()).split(b"\n")
            if is_last and unfinished:
                lines.append(unfinished)
            if len(lines) < 100:  # a pause lets Ctrl-C mute the tracebacks that it causes
                self._closing.wait(TICK)
            with suppress(OSError):  # the jobs must not hang on a full pipe because the terminal has gone
                self._show([line.decode(self._screen.encoding, "replace") for line in lines])

    def _waiting(self) -> bytes:
        return os.read(self._pipe, 1 << 20) if select.select([self._pipe], [], [], 0)[0] else b""

    def _show(self, lines: list[str]) -> None:
        for line in lines:
            if step := STEP.fullmatch(line):
                self.text = step["text"]
                self._parts[step["part"]] = float(step["share"] or 0)
            elif not self.is_stopped and line not in self.warned:
                if line.startswith(WARNING_PREFIX):
                    self.warned.add(line)
                if self._bar is not None:
                    self._bar.clear()
                print(line, file=self._screen)
        if self._bar is not None:
            self._bar.n = min(max(self._bar.n, self._share_done(sum(self._parts.values()))), 1)
            self._bar.set_description_str(self.text)


def say(*lines: str) -> None:
    sys.stderr.write("".join(f"{line}\n" for line in lines))


def without_traceback_for_ctrl_c(kind: type[BaseException], *error: Any) -> None:
    say(STOPPED) if issubclass(kind, KeyboardInterrupt) else sys.__excepthook__(kind, *error)
