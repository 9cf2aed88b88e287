"""Everyone who has been in the simulation, as columns of small integers.

A person's row never changes and is never reused, so a link is just a row. Rows come in cohorts, runs of one sex
and age, so that a pass over people looks up each rate once a cohort and skips the ages that it does not concern.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from daonra.categories import AGES, MAX_AGE, NOBODY, Education, Sex, Status
from daonra.geography import COUNTIES

# Each column's type, and its value for a new person.
COLUMNS: dict[str, tuple[type, Any]] = {
    "key": (np.uint32, 0),  # identifies the person to the random streams
    "present": (np.bool_, True),  # alive and in the State
    "area": (np.uint16, 0),
    "age": (np.uint8, 0),
    "sex": (np.uint8, 0),
    "marital_status": (np.uint8, 0),
    "citizenship": (np.uint8, 0),
    "recent_immigrant": (np.bool_, False),
    "immigrant_generation": (np.uint8, 0),  # 1: arrived during the run; 2: born to someone who did
    "education": (np.uint8, Education.NA),
    "target_education": (np.uint8, Education.NA),
    "course": (np.uint8, Education.NA),
    "graduation_year": (np.int16, 0),
    "economic_status": (np.uint8, Status.NA),
    "status_settled": (np.bool_, False),  # this year's status is decided: the work event leaves it alone
    "spouse": (np.int32, NOBODY),  # married without one: the spouse is abroad
    "mother": (np.int32, NOBODY),
    "father": (np.int32, NOBODY),  # or the mother's wife
    "first_child": (np.int32, NOBODY),  # with next_sibling, a list of the children in someone's care
    "next_sibling": (np.int32, NOBODY),
}
START, STOP, SEX, AGE = range(4)  # the columns of People.cohorts


class People:
    """Attributes may be set freely, except `present`, `area`, `age` and `sex`: use the Run's methods for those."""

    key: np.ndarray
    present: np.ndarray
    area: np.ndarray
    age: np.ndarray
    sex: np.ndarray
    marital_status: np.ndarray
    citizenship: np.ndarray
    recent_immigrant: np.ndarray
    immigrant_generation: np.ndarray
    education: np.ndarray
    target_education: np.ndarray
    course: np.ndarray
    graduation_year: np.ndarray
    economic_status: np.ndarray
    status_settled: np.ndarray
    spouse: np.ndarray
    mother: np.ndarray
    father: np.ndarray
    first_child: np.ndarray
    next_sibling: np.ndarray

    def __init__(self, county_of_area: np.ndarray, capacity: int) -> None:
        self.county_of_area = county_of_area.astype(np.uint8)
        self.counts = np.zeros((len(COUNTIES), len(Sex), AGES), np.int64)
        self.cohorts = np.empty((0, 4), np.int64)
        self.size = 0
        # Memory that is never written costs nothing, so the capacity can be generous.
        self._store: dict[str, np.ndarray] = {
            name: np.empty(capacity, dtype) for name, (dtype, _) in COLUMNS.items()
        }
        self._resize(0)

    def county(self, rows: np.ndarray) -> np.ndarray:
        return self.county_of_area[self.area[rows]]

    def aged(self, age: int) -> np.ndarray:
        """The rows of those present who are of one age."""
        cohorts = self.cohorts[self.cohorts[:, AGE] == age]
        rows = np.concatenate([np.arange(0), *(np.arange(start, stop) for start, stop in cohorts[:, :SEX])])
        return rows[self.present[rows]]

    def add(self, columns: Mapping[str, np.ndarray]) -> slice:
        """Append people, best given in order of sex and age. Each column is asked for once."""
        new = slice(self.size, self.size + len(columns["key"]))
        self._resize(new.stop)
        for name, (_, default) in COLUMNS.items():
            self._store[name][new] = columns.get(name, default)
        if new.stop > new.start:
            sex, age = self.sex[new], self.age[new]
            starts = np.append(0, np.flatnonzero((sex[1:] != sex[:-1]) | (age[1:] != age[:-1])) + 1)
            edges = new.start + np.append(starts, len(sex))
            self.cohorts = np.vstack(
                [self.cohorts, np.column_stack([edges[:-1], edges[1:], sex[starts], age[starts]])]
            )
            self._count(new, 1)
        return new

    def remove(self, rows: np.ndarray) -> None:
        self._count(rows, -1)
        self.present[rows] = False
        # So that a search for students or workers need not ask who is present.
        self.economic_status[rows] = Status.NA
        self.graduation_year[rows] = 0

    def move(self, rows: np.ndarray, areas: np.ndarray) -> None:
        crossing = rows[self.county(rows) != self.county_of_area[areas]]
        self._count(crossing, -1)
        self.area[rows] = areas
        self._count(crossing, 1)

    def grow_older(self) -> None:
        self.age += 1
        self.cohorts[:, AGE] += 1
        self.cohorts = self.cohorts[self.cohorts[:, AGE] <= MAX_AGE]
        self.counts[..., 1:] = self.counts[..., :-1].copy()
        self.counts[..., 0] = 0

    def _count(self, rows: np.ndarray | slice, change: int) -> None:
        county = self.county_of_area[self.area[rows]].astype(np.uint16)
        cells = (county * len(Sex) + self.sex[rows]) * AGES + self.age[rows]
        self.counts += change * np.bincount(cells, minlength=self.counts.size).reshape(self.counts.shape)

    def _resize(self, size: int) -> None:
        for name, values in self._store.items():
            if size > len(values):
                self._store[name] = np.empty(2 * size, values.dtype)
                self._store[name][: self.size] = values[: self.size]
            setattr(self, name, self._store[name][:size])
        self.size = size
