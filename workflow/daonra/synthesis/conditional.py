"""Synthetic reconstruction by conditional probabilities.

Each person's first attribute is drawn from the area's own table, and the others from the seed given that one.
The attribute that goes first is the one whose table has strayed furthest so far.
"""

import numpy as np

from daonra.config.synthesis import Synthesis
from daonra.core.compiled import kernel
from daonra.harmonise.census.cells import SHAPE
from daonra.harmonise.census.margins import Margins
from daonra.harmonise.seed.survey_sample import draw_people
from daonra.io.bundles import Tables
from daonra.io.person_files import Columns
from daonra.synthesis.by_ipf import seed_table
from daonra.synthesis.scoring import Scoring

DRAWN = 500_000  # people drawn once from the seed, who stand for its conditional distributions


class Conditional:
    def __init__(self, margins: Margins, seed: Tables, settings: Synthesis) -> None:
        sizes = seed["household_sizes"]["weight"].to_numpy().reshape(SHAPE[1], SHAPE[4], -1)
        size_totals = margins.tables["household_size"].sum(axis=(0, 1)) + 1.0
        rng = np.random.default_rng(settings.seed)
        people = draw_people(seed_table(seed), sizes, size_totals, margins.ages.sum(axis=0), DRAWN, rng)
        self._columns = {name: people[name].to_numpy() for name in people}
        self._scoring = Scoring(margins)
        self._cells = self._scoring.cells(people)
        # The people in each cell, one cell after another.
        self._members = np.argsort(self._cells.ravel(), kind="stable") // self._cells.shape[1]
        counts = np.bincount(self._cells.ravel(), minlength=self._scoring.starts[-1])
        self._first_member = np.append(0, np.cumsum(counts))

    def people(self, area: int, rng: np.random.Generator) -> Columns:
        targets, starts = self._scoring.targets[area], self._scoring.starts
        draws = rng.random((targets[: starts[1]].sum(), 2))
        rows = _reconstruct(targets, starts, self._cells, self._members, self._first_member, draws)
        return {name: values[rows] for name, values in self._columns.items()}


@kernel
def _reconstruct(
    targets: np.ndarray,
    starts: np.ndarray,
    cells: np.ndarray,
    members: np.ndarray,
    first_member: np.ndarray,
    draws: np.ndarray,
) -> np.ndarray:
    total = len(draws)
    rows, made = np.zeros(total, np.int64), np.zeros(len(targets))
    for person in range(total):
        first, furthest, done = 0, 0.0, person / total
        for table in range(len(starts) - 1):
            distance = 0.0
            for cell in range(starts[table], starts[table + 1]):
                distance += (made[cell] - done * targets[cell]) ** 2
            if distance > furthest:
                first, furthest = table, distance
        cell, place = starts[first], int(draws[person, 0] * total)
        while place >= targets[cell]:
            place -= targets[cell]
            cell += 1
        count = first_member[cell + 1] - first_member[cell]
        if count:
            rows[person] = members[first_member[cell] + int(draws[person, 1] * count)]
        else:  # the seed has nobody like this
            rows[person] = int(draws[person, 1] * len(cells))
        for cell in cells[rows[person]]:
            made[cell] += 1
    return rows
