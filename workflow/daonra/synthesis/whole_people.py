"""Turn an area's fitted weights into people: every person's cell, in order of sex and age."""

import math
from collections.abc import Sequence

import numpy as np

from daonra.core.categories import Education
from daonra.harmonise.census.cells import SHAPE
from daonra.synthesis.allocation import NoAllocation, allocate

ATTEMPTS = 5


def exact(fitted: np.ndarray, margins: Sequence[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """Meet every margin exactly: start from the people by sex and age, and add one attribute at a time."""
    for _ in range(ATTEMPTS):
        try:
            return _add_attributes(fitted, margins, rng, youngest_study=False)
        except NoAllocation:  # so many older people became students that too few are left to be retired
            continue
    return _add_attributes(fitted, margins, rng, youngest_study=True)


def truncate_replicate_sample(
    fitted: np.ndarray, margins: Sequence[np.ndarray], rng: np.random.Generator
) -> np.ndarray:
    """Lovelace and Ballas (2013): keep each weight's whole part, and draw the rest by the fractions."""
    cells = np.flatnonzero(fitted)
    fractions, whole = np.modf(fitted.ravel()[cells])
    missing = int(margins[0].sum() - whole.sum())
    if missing > 0:
        whole[rng.choice(len(cells), missing, replace=False, p=fractions / fractions.sum())] += 1
    return np.repeat(cells, whole.astype(np.int64))


def _add_attributes(
    fitted: np.ndarray, margins: Sequence[np.ndarray], rng: np.random.Generator, youngest_study: bool
) -> np.ndarray:
    ages, women = margins[0].ravel(), margins[0][0].sum()
    cells = np.repeat(np.arange(len(ages)), ages)
    work = np.einsum(
        "ij->i", fitted.reshape(math.prod(SHAPE[:4]), -1)
    )  # spares the first two steps a long sum
    kinds = len(ages)
    for axis, totals in enumerate(margins[1:], start=2):
        weights = (work if axis < 4 else fitted).reshape(kinds, SHAPE[axis], -1)
        parts = (
            [(cells, totals)]
            if totals.ndim == 1
            else [(cells[:women], totals[0]), (cells[women:], totals[1])]
        )
        choose = _youngest_study if youngest_study and axis == 2 else allocate
        cells = cells * SHAPE[axis] + np.concatenate(
            [choose(part, weights, total, rng) for part, total in parts]
        )
        kinds *= SHAPE[axis]
    return cells


def _youngest_study(
    kinds: np.ndarray, weights: np.ndarray, totals: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """The choice of education that reconciliation guarantees to work: the youngest are the students."""
    without, levels = totals[Education.NA], totals.copy()
    levels[Education.NA] = 0
    return np.concatenate(
        [np.full(without, Education.NA, np.uint8), allocate(kinds[without:], weights, levels, rng)]
    )
