"""Give each person a category so that the categories' totals are met exactly: controlled rounding."""

import numpy as np

from daonra.core.compiled import kernel

CLOSE_ENOUGH = 0.02  # people
MAX_SWEEPS = 100


class NoAllocation(Exception):
    """The totals cannot be met by the categories that are open to these people."""


def allocate(
    kinds: np.ndarray, weights: np.ndarray, totals: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """A category for each person, whose kind is a row of `weights`. A weight of zero is never chosen.

    `weights` is kind × category, with any further axes to be added up. The categories are filled from the
    smallest. Each time, the weights are fitted to the people and totals that are left, and that category's
    expected numbers are rounded systematically, so every kind gets its due on average.
    """
    weights = weights.reshape(len(weights), len(totals), -1)
    row_of_person, people, rows = _gather(kinds, weights)
    table = np.zeros(rows.shape, np.int64)
    wanted = totals.astype(np.int64)
    _fill(table, rows, people, wanted, totals.argsort(kind="stable"), rng.random(len(totals)))
    if not _place_the_rest(table, rows, people, wanted):
        raise NoAllocation
    return _deal(table, row_of_person, rng.random(len(kinds)))


@kernel
def _gather(kinds: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Keep only the kinds that occur: each person's row, the people in each row, and its weights."""
    row_of_kind, found = np.zeros(len(weights), np.int64), 0
    for kind in kinds:
        found += row_of_kind[kind] == 0
        row_of_kind[kind] += 1
    people, rows, row = np.zeros(found, np.int64), np.zeros((found, weights.shape[1])), 0
    for kind in range(len(weights)):
        if row_of_kind[kind]:
            people[row], row_of_kind[kind] = row_of_kind[kind], row
            for k in range(weights.shape[1]):
                total = 0.0
                for j in range(weights.shape[2]):
                    total += weights[kind, k, j]
                rows[row, k] = total
            row += 1
    row_of_person = np.zeros(len(kinds), np.int64)
    for i in range(len(kinds)):
        row_of_person[i] = row_of_kind[kinds[i]]
    return row_of_person, people, rows


@kernel
def _fill(
    table: np.ndarray,
    weights: np.ndarray,
    people: np.ndarray,
    wanted: np.ndarray,
    order: np.ndarray,
    offsets: np.ndarray,
) -> None:
    """Move people into the table, counting `people` and `wanted` down."""
    height, width = weights.shape
    factors, expected = np.zeros(width), np.zeros(height)
    for k in range(width):
        factors[k] = wanted[k] > 0
    for k in order:
        if wanted[k] == 0:
            continue
        for _ in range(MAX_SWEEPS):
            sums = np.zeros(width)
            for i in range(height):
                total = 0.0
                if people[i]:
                    for j in range(width):
                        total += weights[i, j] * factors[j]
                scale = people[i] / total if total > 0 else 0.0
                expected[i] = scale * weights[i, k]
                for j in range(width):
                    sums[j] += scale * weights[i, j]
            gap = 0.0
            for j in range(width):
                if factors[j] > 0 and sums[j] > 0:
                    gap = max(gap, abs(sums[j] * factors[j] - wanted[j]))
                    factors[j] = min(max(wanted[j] / sums[j], 1e-100), 1e100)
            if gap < CLOSE_ENOUGH:
                break
        running = offsets[k]
        for i in range(height):
            if expected[i] > 0:
                running += expected[i] * factors[k]
                table[i, k] = int(min(running, people[i], wanted[k]))
                running -= table[i, k]
                people[i] -= table[i, k]
                wanted[k] -= table[i, k]
        factors[k] = 0


def _place_the_rest(table: np.ndarray, weights: np.ndarray, people: np.ndarray, wanted: np.ndarray) -> bool:
    """Place anyone left over, by the shortest chain of moves that ends in a category with room."""
    for row in people.nonzero()[0]:
        for _ in range(people[row]):
            # Each category reached, with the row that would move in and the category that it would leave.
            reached = {k: (row, -1) for k in np.argsort(-weights[row], kind="stable") if weights[row, k] > 0}
            queue = list(reached)
            for k in queue:
                if wanted[k] > 0:
                    break
                movers = table[:, k].nonzero()[0]
                gains = weights[movers] / weights[movers, k, None]
                for j in gains.any(axis=0).nonzero()[0]:
                    if j not in reached:
                        reached[j] = (movers[gains[:, j].argmax()], k)
                        queue.append(j)
            else:
                return False
            wanted[k] -= 1
            while k >= 0:
                mover, left = reached[k]
                table[mover, k] += 1
                if left >= 0:
                    table[mover, left] -= 1
                k = left
    return not wanted.any()


@kernel
def _deal(table: np.ndarray, row_of_person: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Hand out each row's categories to its people in random order."""
    left = np.zeros(len(table), np.int64)
    for row in row_of_person:
        left[row] += 1
    chosen = np.zeros(len(draws), np.uint8)
    for i in range(len(draws)):
        row = row_of_person[i]
        place, k = int(draws[i] * left[row]), 0
        while place >= table[row, k]:
            place -= table[row, k]
            k += 1
        chosen[i] = k
        table[row, k] -= 1
        left[row] -= 1
    return chosen
