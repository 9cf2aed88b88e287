"""Raking of the seed to each area's margins: `core.raking.rake`, compiled for this one table."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from daonra.core.compiled import kernel
from daonra.harmonise.census.cells import MARGIN_AXES, SHAPE

SWEEPS_A_ROUND = 3
WIDTH = int(np.prod(SHAPE[4:]))  # the columns of AreaFitter's matrix


@dataclass(frozen=True)
class Fit:
    table: np.ndarray
    residual: float  # the largest gap between a fitted margin and its target
    iterations: int


def fit_table(
    seed: np.ndarray,
    axes: Sequence[Sequence[int]],
    margins: Sequence[np.ndarray],
    tolerance: float = 1e-9,
    max_iterations: int = 1000,
) -> Fit:
    """Fit a table of any shape to margins, each over the given axes. Zeros in the seed stay zero."""
    warnings.warn("fit_table is deprecated: use daonra.core.raking.rake", DeprecationWarning, 2)
    table, targets = np.asarray(seed, float), _targets(margins)
    filled = np.flatnonzero(table)
    weights, cells, iterations = table.ravel()[filled], _margin_cells(table.shape, axes, filled), 0
    while (residual := _residual(weights, cells, targets)) > tolerance and iterations < max_iterations:
        _sweep(weights, cells, targets, 1)
        iterations += 1
    return Fit(np.bincount(filled, weights, table.size).reshape(table.shape), residual, iterations)


class AreaFitter:
    """Fits one seed to the margins of area after area: `AreaFitter(seed).fit(margins.to_fit(area))`.

    The seed is held as rows (sex, age, education, status) by columns (marital status, citizenship, recent
    immigration). Every margin is a sum of row totals, or of column totals within a sex and age, so most of
    the scaling is done on those few thousand totals and not on the cells. The result is that of plain IPF.
    """

    def __init__(self, seed: np.ndarray, tolerance: float = 0.01, max_iterations: int = 200) -> None:
        self._tolerance, self._max_iterations = tolerance, max_iterations
        groups = np.prod(SHAPE[:2])
        matrix = seed.reshape(-1, WIDTH)
        self._rows = np.flatnonzero(matrix.any(axis=1))
        self._matrix = matrix[self._rows]
        self._group = self._rows // np.prod(SHAPE[2:4])
        axes = list(MARGIN_AXES.values())
        self._row_cells = _margin_cells(SHAPE, axes, self._rows * WIDTH)[[1, 2, 0]]
        first_rows = np.arange(groups)[:, None] * np.prod(SHAPE[2:])
        self._column_cells = _margin_cells(SHAPE, axes, (first_rows + np.arange(WIDTH)).ravel())[[3, 4, 5, 0]]

    def fit(self, margins: Sequence[np.ndarray]) -> Fit:
        table = np.zeros(SHAPE)
        residual, iterations = _fit_area(
            self._matrix,
            self._group,
            self._row_cells,
            self._column_cells,
            _targets(margins),
            self._tolerance,
            self._max_iterations,
            self._rows,
            table.reshape(-1, WIDTH),
        )
        return Fit(table, residual, iterations)


def _targets(margins: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.ravel(margin) for margin in margins], dtype=float)


def _margin_cells(shape: Sequence[int], axes: Sequence[Sequence[int]], cells: np.ndarray) -> np.ndarray:
    """Margin × cell: the place among all targets that each cell adds to."""
    index = np.unravel_index(cells, shape)
    places, first = [], 0
    for kept in axes:
        sizes = [shape[axis] for axis in kept]
        places.append(first + np.ravel_multi_index([index[axis] for axis in kept], sizes))
        first += int(np.prod(sizes))
    return np.array(places, np.uint32)


@kernel
def _sweep(weights: np.ndarray, cells: np.ndarray, targets: np.ndarray, sweeps: int) -> None:
    sums = np.zeros(len(targets))
    for step in range(sweeps * len(cells)):
        places = cells[step % len(cells)]
        for i in range(len(weights)):
            sums[places[i]] += weights[i]
        for place in range(len(sums)):
            if sums[place] > 0:
                sums[place] = targets[place] / sums[place]
        for i in range(len(weights)):
            weights[i] *= sums[places[i]]
        for place in range(len(sums)):
            sums[place] = 0


@kernel
def _residual(weights: np.ndarray, cells: np.ndarray, targets: np.ndarray) -> float:
    sums, used = np.zeros(len(targets)), np.zeros(len(targets))
    for i in range(len(weights)):
        for m in range(len(cells)):
            sums[cells[m, i]] += weights[i]
            used[cells[m, i]] = 1
    worst = 0.0
    for place in range(len(sums)):
        worst = max(worst, used[place] * abs(sums[place] - targets[place]))
    return worst


@kernel
def _fit_area(
    matrix: np.ndarray,
    group: np.ndarray,
    row_cells: np.ndarray,
    column_cells: np.ndarray,
    targets: np.ndarray,
    tolerance: float,
    max_iterations: int,
    rows: np.ndarray,
    table: np.ndarray,
) -> tuple[float, int]:
    height, groups = len(matrix), column_cells.shape[1] // WIDTH
    row_factor, row_base, row_sums = np.zeros(height), np.zeros(height), np.zeros(height)
    column_factor, column_sums = np.zeros(groups * WIDTH), np.zeros(groups * WIDTH)
    for i in range(height):
        row_factor[i] = 1
    for j in range(len(column_factor)):
        column_factor[j] = 1
    residual, iteration = 0.0, 0
    while True:
        iteration += 1
        column_base = np.zeros(len(column_factor))
        for i in range(height):
            factor, first = row_factor[i], group[i] * WIDTH
            for j in range(WIDTH if factor > 0 else 0):
                column_base[np.uint64(first + j)] += factor * matrix[i, j]
        for j in range(len(column_factor)):
            column_sums[j] = column_base[j] * column_factor[j]
        _sweep(column_sums, column_cells, targets, SWEEPS_A_ROUND)
        for j in range(len(column_factor)):
            column_factor[j] = column_sums[j] / column_base[j] if column_base[j] > 0 else 0

        for i in range(height):
            total, first = 0.0, group[i] * WIDTH
            if row_factor[i] > 0:
                for j in range(WIDTH):
                    total += column_factor[np.uint64(first + j)] * matrix[i, j]
            row_base[i], row_sums[i] = total, total * row_factor[i]
        residual = max(_residual(row_sums, row_cells, targets), _residual(column_sums, column_cells, targets))
        if residual <= tolerance or iteration >= max_iterations:
            break
        _sweep(row_sums, row_cells, targets, SWEEPS_A_ROUND)
        for i in range(height):
            row_factor[i] = row_sums[i] / row_base[i] if row_base[i] > 0 else 0
    for i in range(height):
        factor, first, row = row_factor[i], group[i] * WIDTH, np.uint64(rows[i])
        for j in range(WIDTH):
            table[row, j] = factor * column_factor[np.uint64(first + j)] * matrix[i, j]
    return residual, iteration
