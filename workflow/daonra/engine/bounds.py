"""The highest chance that anyone of a sex and age can have, and anyone of them with a given county or label."""

import math
from collections.abc import Sequence

import numpy as np

from daonra.core.categories import AGES, Sex
from daonra.core.geography import COUNTIES
from daonra.core.raking import normalised
from daonra.engine.lookup import Axis, By, read_axis
from daonra.engine.masks import as_codes
from daonra.engine.people import People

KINDS = (len(Sex), AGES)
LABELS, PLACES = 16, 32  # the codes of a column, and of counties, that a pass can tell apart
WORTH_READING = 3  # in 256: a column is read only for those of whom it would rule out more than this


class Bounds:
    def __init__(self, people: People, factors: Sequence[By]) -> None:
        self._people, self._factors = people, factors
        self._reads = [{read_axis(people, axis)[0] for axis in factor.axes} for factor in factors]
        self._highest = [self._highest_in(factor, "") for factor in factors]
        products = np.cumprod([np.ones((*KINDS, 1), np.float32), *self._highest[::-1]], axis=0)
        self.of_rest = products[::-1, ..., 0]  # factor × sex × age: on it times those after it; last, on none

    def sieves(self) -> list[np.ndarray]:
        """What a pass rules people out by: a table, and then three columns, each with its limits by label.

        The table has a row for each sex and age, with its limit and whether each column is worth reading.
        """
        people, overall = self._people, _limits(self.of_rest[0])
        limits = {name: self._by_label(name) for name in sorted(set().union(*self._reads) - {"sex", "age"})}
        # A county counts by its people. Of labels, any might be a common one.
        saved = {name: overall - own.min(axis=1) for name, own in limits.items()}
        if "area" in limits:
            residents = normalised(people.counts.sum(axis=(1, 2)))
            saved["area"] = overall - limits["area"][:, : len(COUNTIES)] @ residents
        best = sorted((name for name in limits if name != "area"), key=lambda name: limits[name].sum())
        table, sieves = np.zeros((len(overall), 4), np.uint8), []
        table[:, 0] = overall
        for at, name in enumerate(["area", *best, "sex", "sex"][:3], start=1):  # `sex` only fills a place
            table[:, at] = saved.get(name, 0) > np.maximum(WORTH_READING, overall >> 3)
            column = people.county_codes if name == "area" else getattr(people, name)
            sieves += [as_codes(column), limits.get(name, overall).ravel()]
        return [table, *sieves]

    def _by_label(self, column: str) -> np.ndarray:
        each = zip(self._factors, self._reads, self._highest, strict=True)
        highest = (
            self._highest_in(factor, column) if column in reads else most for factor, reads, most in each
        )
        return _limits(np.asarray(math.prod(highest))).reshape(math.prod(KINDS), -1)

    def _highest_in(self, factor: By, column: str) -> np.ndarray:
        """Sex × age × the labels of a column, if one is named. Those of `area` are counties."""
        table, index = factor.values, []
        for at, axis in enumerate(factor.axes):
            name, places, length = read_axis(self._people, axis)
            if name in ("sex", "age"):
                places = places[: len(Sex), None, None] if name == "sex" else places[:, None]
            elif name != column:
                table, places = table.max(at, keepdims=True), np.zeros(1, int)
            elif name == "area":
                table, places = (
                    self._by_county(table, at, axis),
                    np.arange(PLACES).clip(max=len(COUNTIES) - 1),
                )
            elif (places[LABELS:] == places[LABELS - 1]).all():
                places = places[:LABELS]
            else:  # the last label that a pass can tell apart stands for all later ones
                table = np.concatenate([table, table.max(at, keepdims=True)], at)
                places = np.append(places[: LABELS - 1], length)
            index.append(places)
        highest = np.empty((*KINDS, {"": 1, "area": PLACES}.get(column, LABELS)), np.float32)
        highest[:] = table[tuple(index)]
        return highest

    def _by_county(self, table: np.ndarray, at: int, axis: Axis) -> np.ndarray:
        """Its axis of areas, counties or regions as one of counties. Nobody has the entry of one without areas."""
        county = self._people.county_of_area
        order = np.argsort(county, kind="stable")
        starts = np.searchsorted(county[order], np.arange(len(COUNTIES)))
        places = np.append(read_axis(self._people, axis)[1][order], 0)
        if axis == "area":
            return np.maximum.reduceat(table.take(places, at), starts, at)
        return table.take(places[starts], at)


def _limits(chances: np.ndarray) -> np.ndarray:
    """The highest first byte of a draw that can fall below each."""
    return np.minimum(chances * 256, 255).astype(np.uint8).ravel()
