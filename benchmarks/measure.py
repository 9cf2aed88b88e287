"""The yardstick, and printing."""

import resource
import sys
import time
from collections.abc import Iterable, Sequence

import numpy as np

BYTES_A_UNIT = 1 if sys.platform == "darwin" else 1024  # of ru_maxrss


class NumpyPass:
    """One yearly decision for six million people in plain NumPy. Calling it gives its CPU seconds."""

    def __init__(self, people: int = 6_000_000) -> None:
        self._random = np.random.default_rng(0)
        self._chance = self._random.uniform(0, 0.02, (2, 106))
        self._sex, self._age = (
            self._random.integers(0, size, people, np.uint8) for size in self._chance.shape
        )

    def __call__(self) -> float:
        started = time.process_time()
        np.flatnonzero(self._random.random(len(self._sex)) < self._chance[self._sex, self._age])
        return time.process_time() - started


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * BYTES_A_UNIT / 1e6


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for row in rows:
        cells = (
            f"{cell:,.0f}"
            if isinstance(cell, float) and cell >= 100
            else f"{cell:.3g}"
            if isinstance(cell, float)
            else str(cell)
            for cell in row
        )
        print("|", " | ".join(cells), "|", flush=True)
