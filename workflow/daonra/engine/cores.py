"""Share a pass among cores. Each piece of it stands alone, so the result is the same on any number."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Piece = TypeVar("Piece")
Result = TypeVar("Result")

MOST = 4  # memory is the limit beyond this
ROWS_IN_CACHE = 1 << 18  # of a few columns, in a core's own. Less is not worth handing to another core
_POOL = ThreadPoolExecutor(MOST - 1)
_in_use = 1


def use(cores: int) -> None:
    global _in_use
    _in_use = max(1, min(cores, MOST))


def shared(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> list[Result]:
    """Each piece's result, in order. `work` must not itself share work."""
    waiting, results = list(enumerate(pieces))[::-1], {}

    def take_turns() -> None:
        while True:
            try:
                at, piece = waiting.pop()
            except IndexError:
                return
            results[at] = work(piece)

    others = [_POOL.submit(take_turns) for _ in range(min(_in_use, len(waiting)) - 1)]
    take_turns()
    for other in others:
        if not other.cancel():
            other.result()
    return [results[at] for at in range(len(results))]


def balanced(items: np.ndarray, sizes: np.ndarray) -> list[np.ndarray]:
    """Runs of items of about the same size: a few for each core, if there are several and the work is worth it."""
    pieces = min(3 * _in_use - 2, 1 + int(sizes.sum()) // ROWS_IN_CACHE)
    cuts = np.searchsorted(sizes.cumsum(), np.arange(1, pieces) * sizes.sum() / pieces)
    return [piece for piece in np.split(items, cuts) if len(piece)]


def slices(length: int, size: int) -> list[slice]:
    """At least one, so that even nothing has a result."""
    return [slice(start, min(start + size, length)) for start in range(0, max(length, 1), size)]
