"""How a job says how far it has got: in whole lines, because several jobs share one terminal, or have none."""

import os
import re
import sys
import time
from collections.abc import Callable

SECONDS_ON_A_TERMINAL, SECONDS_IN_A_FILE = 5, 15
# Set while the call's progress bar reads what jobs print. It takes the lines that match STEP for itself.
BAR_VARIABLE = "DAONRA_BAR"
STEP = re.compile(r"Progress: (?P<text>.*?)(?: \[(?P<part>.+) (?P<share>[\d.]+)\])?")


def show(text: str) -> None:
    """Put a few words beside the bar, if there is one."""
    if BAR_VARIABLE in os.environ:
        sys.stderr.write(f"Progress: {text}\n")


def year_progress(
    label: str, first: int, last: int, clock: Callable[[], float] = time.monotonic
) -> Callable[[int], None]:
    """A function to call after each year. With no bar, a run shorter than the pause between lines prints nothing."""
    if BAR_VARIABLE in os.environ:
        return lambda year: show(f"{label}, {year} [{label} {(year - first) / (last - first):.3f}]")
    pause = SECONDS_ON_A_TERMINAL if sys.stderr.isatty() else SECONDS_IN_A_FILE
    printed = clock()
    first_done: float | None = None

    def report(year: int) -> None:
        nonlocal printed, first_done
        now = clock()
        if first_done is None:  # the first year may include compiling, so it says nothing of the pace
            first_done = now
        elif now - printed >= pause and year < last:
            left = (now - first_done) / (year - first - 1) * (last - year)
            share = (year - first) / (last - first)
            sys.stderr.write(f"{label}: {year} of {last} ({share:.0%}), about {max(left, 1):.0f} s left\n")
            printed = now

    return report
