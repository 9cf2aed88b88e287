"""Everyone who has been in the simulation, as columns of small integers.

A person's row never changes and is never reused, so a link is just a row. Rows come in cohorts, runs of one sex
and age, so that a pass over people looks up each rate once a cohort and skips the ages that it does not concern.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from daonra.core.categories import AGES, MAX_AGE, NOBODY, Education, Sex, Status
from daonra.core.compiled import inline, kernel
from daonra.core.geography import COUNTIES
from daonra.engine.intrinsics import prefetch
from daonra.engine.streams import random_keys, stream

# Each column's type, and its value for a new person.
COLUMNS: dict[str, tuple[type, Any]] = {
    "key": (np.uint32, 0),  # identifies the person to the random streams: see `keys`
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
}
# Links are followed one person at a time, so they share a record, and a cache line, with what is asked on the way.
LINKS = ("spouse", "mother", "father", "first_child", "next_sibling")
KIN = np.dtype(
    [
        *((link, np.int32) for link in LINKS),
        ("born", np.uint8),  # People.clock less the age, wrapping round
        ("sex", np.uint8),
        ("present", np.bool_),
        ("chosen_in", np.uint8),  # the last choice of movers that took this person: see People.next_choice
    ]
)
SCRATCH_BYTES = 16
START, STOP, SEX, AGE, KEY = range(5)  # the columns of People.cohorts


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
    kin: np.ndarray
    spouse: np.ndarray  # married without one: the spouse is abroad
    mother: np.ndarray
    father: np.ndarray  # or the mother's wife
    first_child: np.ndarray  # with next_sibling, a list of the children in someone's care
    next_sibling: np.ndarray

    def __init__(self, county_of_area: np.ndarray, capacity: int) -> None:
        self.county_of_area = county_of_area.astype(np.uint8)
        self.counts = np.zeros((len(COUNTIES), len(Sex), AGES), np.int64)
        self.cohorts = np.empty((0, 5), np.int64)
        self.size = 0
        self._choices = 0
        self.clock = 0  # years since the start
        # Memory that is never written costs nothing, so the capacity can be generous.
        self._store: dict[str, np.ndarray] = {
            name: np.empty(capacity, dtype) for name, (dtype, _) in COLUMNS.items()
        }
        self._store["kin"] = np.empty(capacity, KIN)
        self.scratch = np.empty(0, np.uint8)  # for passes to list people in
        self._resize(0)

    def county(self, rows: np.ndarray) -> np.ndarray:
        return self.county_of_area[self.area[rows]]

    def aged(self, age: int) -> np.ndarray:
        """The rows of those present who are of one age."""
        cohorts = self.cohorts[self.cohorts[:, AGE] == age]
        rows = np.concatenate([np.arange(0), *(np.arange(start, stop) for start, stop in cohorts[:, :SEX])])
        return rows[self.present[rows]]

    def keys(self, origin: str, sex: np.ndarray, age: np.ndarray) -> np.ndarray:
        """The keys that `add` will give to these people.

        The nth of a sex and age to come in a year has the same key in every scenario, and so the same luck.
        Keys rise in even steps through a cohort, so a pass can work them out instead of loading them.
        """
        cohorts = self._cohorts(origin, sex, age)
        keys = np.empty(len(sex), np.uint32)
        _fill_keys(cohorts, keys)
        return keys

    def add(self, origin: str, columns: Mapping[str, np.ndarray]) -> slice:
        """Append people, given in order of sex and age. `origin` tells them from the year's other newcomers."""
        new = slice(self.size, self.size + len(columns["sex"]))
        self._resize(new.stop)
        for name, (_, default) in COLUMNS.items():
            self._store[name][new] = columns.get(name, default)
        area, sex, age = self.area[new], self.sex[new], self.age[new]
        _fill_kin(self.kin[new], sex, age, self.clock)
        for link in set(LINKS) & set(columns):
            self.kin[link][new] = columns[link]
        cohorts = self._cohorts(origin, sex, age)
        _fill_keys(cohorts, self.key[new])
        cohorts[:, [START, STOP]] += new.start
        self.cohorts = np.vstack([self.cohorts, cohorts])
        _count(area, sex, age, self.county_of_area, self.counts)
        return new

    def _cohorts(self, origin: str, sex: np.ndarray, age: np.ndarray) -> np.ndarray:
        changes = np.flatnonzero((sex[1:] != sex[:-1]) | (age[1:] != age[:-1])) + 1
        edges = np.unique([0, *changes, len(sex)])
        sex, age = sex[edges[:-1]].astype(np.int64), age[edges[:-1]]
        # Should a sex and age come in several runs, each after the first needs a key of its own.
        cells = sex * AGES + age
        names = np.where(
            np.append(True, np.diff(cells) > 0).cumprod()[: len(cells)], cells, 2 * AGES + edges[:-1]
        )
        keys = random_keys(stream(0, origin, self.clock), names)
        return np.column_stack([edges[:-1], edges[1:], sex, age, keys]).astype(np.int64)

    def remove(self, rows: np.ndarray, counted: np.ndarray) -> np.ndarray:
        """Add them to `counted` by area, and return their KIN records as they were."""
        records = _remove(
            rows, self.kin, self.clock, self.area, self.present, self.county_of_area, self.counts, counted
        )
        # So that a search for students or workers need not ask who is present.
        self.economic_status[rows] = Status.NA
        self.graduation_year[rows] = 0
        return records

    def move(self, rows: np.ndarray, areas: np.ndarray, left: np.ndarray, arrived: np.ndarray) -> None:
        """Those who change area are added to the counts of who `left` and `arrived` in each."""
        rows, areas = rows.astype(np.int64, copy=False), areas.astype(np.uint16, copy=False)
        _move(rows, areas, self.area, self.kin, self.clock, self.county_of_area, self.counts, left, arrived)

    def next_choice(self) -> int:
        """A mark that nobody bears, so that the marks of one choice need not be cleared before the next."""
        self._choices += 1
        if self._choices == 255:
            self.kin["chosen_in"] = 0
            self._choices = 1
        return self._choices

    def grow_older(self) -> None:
        self.age += 1
        self.clock += 1
        self.cohorts[:, AGE] += 1
        self.cohorts = self.cohorts[self.cohorts[:, AGE] <= MAX_AGE]
        self.counts[..., 1:] = self.counts[..., :-1].copy()
        self.counts[..., 0] = 0

    def _resize(self, size: int) -> None:
        for name, values in self._store.items():
            if size > len(values):
                self._store[name] = np.empty(2 * size, values.dtype)
                self._store[name][: self.size] = values[: self.size]
            setattr(self, name, self._store[name][:size])
        for link in LINKS:
            setattr(self, link, self.kin[link])
        if len(self.scratch) < (room := SCRATCH_BYTES * (len(self._store["kin"]) + 1)):
            self.scratch = np.empty(room, np.uint8)
        self.size = size


@inline
def age_of(person: np.void, clock: int) -> np.uint8:
    """The age of a KIN record."""
    return np.uint8(clock - person["born"])


@inline
def nth_key(first_key: int | np.integer, n: int | np.integer) -> np.uint32:
    return np.uint32(np.uint32(first_key) + np.uint32(np.uint32(n) * np.uint32(0x9E3779B9)))


@kernel
def _fill_keys(cohorts: np.ndarray, keys: np.ndarray) -> None:
    for cohort in range(len(cohorts)):
        for n in range(cohorts[cohort, STOP] - cohorts[cohort, START]):
            keys[cohorts[cohort, START] + n] = nth_key(cohorts[cohort, KEY], n)


@kernel
def _fill_kin(kin: np.ndarray, sex: np.ndarray, age: np.ndarray, clock: int) -> None:
    for i in range(len(kin)):
        person = kin[i]
        person["spouse"] = person["mother"] = person["father"] = NOBODY
        person["first_child"] = person["next_sibling"] = NOBODY
        person["born"], person["sex"], person["present"], person["chosen_in"] = (
            np.uint8(clock - age[i]),
            sex[i],
            True,
            0,
        )


@kernel
def _count(
    area: np.ndarray, sex: np.ndarray, age: np.ndarray, county_of_area: np.ndarray, counts: np.ndarray
) -> None:
    for i in range(len(area)):
        counts[county_of_area[area[i]], sex[i], age[i]] += 1


@kernel
def _move(
    rows: np.ndarray,
    areas: np.ndarray,
    area: np.ndarray,
    kin: np.ndarray,
    clock: int,
    county_of_area: np.ndarray,
    counts: np.ndarray,
    left: np.ndarray,
    arrived: np.ndarray,
) -> None:
    crossing = False
    for i in range(len(rows)):
        prefetch(area, rows[min(i + 16, len(rows) - 1)])
        if crossing:
            prefetch(kin, rows[min(i + 16, len(rows) - 1)])
        old, new = area[rows[i]], areas[i]
        area[rows[i]] = new
        left[old] += old != new
        arrived[new] += old != new
        crossing = county_of_area[old] != county_of_area[new]  # if this one is, the next ones probably are
        if crossing:
            person = kin[rows[i]]
            counts[county_of_area[old], person["sex"], age_of(person, clock)] -= 1
            counts[county_of_area[new], person["sex"], age_of(person, clock)] += 1


@kernel
def _remove(
    rows: np.ndarray,
    kin: np.ndarray,
    clock: int,
    area: np.ndarray,
    present: np.ndarray,
    county_of_area: np.ndarray,
    counts: np.ndarray,
    counted: np.ndarray,
) -> np.ndarray:
    records = np.empty(len(rows), kin.dtype)
    for i, row in enumerate(rows):
        ahead = rows[min(i + 16, len(rows) - 1)]
        prefetch(kin, ahead)
        prefetch(area, ahead)
        prefetch(present, ahead)
        records[i] = person = kin[row]
        counts[county_of_area[area[row]], person["sex"], age_of(person, clock)] -= 1
        counted[area[row]] += 1
        present[row], person["present"], person["spouse"] = False, False, NOBODY
    return records
