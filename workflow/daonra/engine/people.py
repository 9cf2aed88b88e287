"""Everyone who has been in the simulation, as columns of small integers.

A person's row never changes and is never reused, so a link is just a row. Rows come in cohorts, runs of one sex
and age, so that a pass over people looks up each rate once a cohort and skips the ages that it does not concern.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from daonra.core.categories import AGES, MAX_AGE, NOBODY, Arrangement, Sex
from daonra.core.compiled import inline, kernel
from daonra.core.errors import DaonraError, unknown
from daonra.core.geography import COUNTIES
from daonra.engine.columns import Column
from daonra.engine.intrinsics import AHEAD, WORD, prefetch
from daonra.engine.masks import packed
from daonra.engine.scattered import Scattered
from daonra.engine.streams import random_keys, stream

# The engine keeps counts of these, so only its verbs may change them.
FIXED = {
    "present": Column(bool, saved=False),  # alive and in the State
    "area": Column(np.uint16, saved=False),
    "county_codes": Column(np.uint8, saved=False),  # of the area, for passes; events ask `county`
    "age": Column(np.uint8),
    "sex": Column(Sex),
    "arrangement": Column(Arrangement, saved=False),
    "moved": Column(bool, saved=False),  # changed home this year
}
# Links are followed one person at a time, so they share a record, and a cache line, with what is asked on the way.
LINKS = ("spouse", "mother", "father", "partner", "household", "next_member")
FREE_LINKS = LINKS[:3]  # that an event may set
KIN = np.dtype(
    [
        *((link, np.int32) for link in LINKS),
        ("born", np.uint8),  # People.clock less the age, wrapping round
        ("sex", np.uint8),
        ("chosen_in", np.uint8),  # the last choice of movers that took this person: see People.next_choice
        ("arrangement", np.uint8),
        ("key", np.uint32),  # identifies the person to the random streams
    ]
)  # 32 bytes, so that none straddles two cache lines
START, STOP, SEX, AGE, KEY = range(5)  # the columns of People.cohorts


class People:
    """Each column is an attribute with a value for every row, the departed included.

    `spouse`, `partner`, `mother` and `father` hold rows, or NOBODY. A partner is a spouse or cohabitant in the
    same `household`. `father` may be the mother's wife, and whoever is married without a spouse has one elsewhere.
    """

    def __init__(self, county_of_area: np.ndarray, capacity: int, declared: Mapping[str, Column]) -> None:
        self.county_of_area = county_of_area.astype(np.uint8)
        self.counts = np.zeros((len(COUNTIES), len(Sex), AGES), np.int64)
        self.cohorts = np.empty((0, 5), np.int64)
        self.size = self._choices = 0
        self.clock = 0  # years since the start
        self.axes: dict[str, Any] = {}  # what `lookup` has worked out
        self._scratch: dict[np.dtype, np.ndarray] = {}
        self._here: np.ndarray | None = None
        self.columns = FIXED | dict(declared)
        for name in declared:
            if name in (*FIXED, *LINKS, "key", "kin", *dir(self)) or not re.fullmatch(
                r"[a-z]\w*(?<!_id)", name
            ):
                raise DaonraError(f"a column cannot be called '{name}'")
        # Memory that is never written costs nothing, so the capacity can be generous.
        self._store = {name: np.empty(capacity + WORD, column.dtype) for name, column in self.columns.items()}
        raw = np.empty((capacity + WORD + 1) * KIN.itemsize, np.uint8)  # records start where cache lines do
        self._store["kin"] = raw[-raw.ctypes.data % KIN.itemsize :][: len(raw) - KIN.itemsize].view(KIN)
        self._resize(0)

    def __getattr__(self, name: str) -> np.ndarray:
        raise AttributeError(unknown("column", name, vars(self).get("columns", ())))

    def __setattr__(self, name: str, value: Any) -> None:
        """Assigning to a column fills it."""
        if "kin" not in vars(self) or name in ("size", "clock", "cohorts", "_choices", "_here"):
            vars(self)[name] = value
        else:
            getattr(self, name)[:] = value

    def column(self, name: str) -> Column:
        if name not in self.columns:
            raise DaonraError(unknown("column", name, self.columns))
        return self.columns[name]

    def county(self, rows: np.ndarray) -> np.ndarray:
        return self.county_codes[rows]

    def here(self) -> np.ndarray:
        """Those present, in the form of `masks`."""
        if self._here is None:
            self._here = packed(self.present)
        return self._here.copy()

    def scratch(self, kind: np.dtype) -> np.ndarray:
        """Room for a value for each row, used again and again because fresh memory is slow to get."""
        if len(self._scratch.get(kind, ())) <= self.size:
            self._scratch[kind] = np.empty(len(self._store["kin"]), kind)
        return self._scratch[kind]

    def aged(self, age: int) -> np.ndarray:
        """The rows of those present who are of one age."""
        cohorts = self.cohorts[self.cohorts[:, AGE] == age]
        rows = np.concatenate([np.arange(0), *(np.arange(start, stop) for start, stop in cohorts[:, :SEX])])
        return rows[self.present[rows]]

    def append(self, origin: str, columns: Mapping[str, np.ndarray]) -> slice:
        """New rows, given in order of sex and age, for people who have yet to `arrive`.

        The nth of an origin, sex and age in a year has the same key in every scenario, and so the same luck.
        Keys rise in even steps through a cohort, so a pass can work them out instead of loading them.
        """
        new = slice(self.size, self.size + len(columns["sex"]))
        self._resize(new.stop)
        for name, column in self.columns.items():
            self._store[name][new] = columns.get(name, column.default)
        cohorts = self._cohorts(origin, self.sex[new], self.age[new])
        cohorts[:, [START, STOP]] += new.start
        _fill_kin(cohorts, self.kin, self.clock)
        for link in set(LINKS) & set(columns):
            self.kin[link][new] = columns[link]
        self.cohorts = np.vstack([self.cohorts, cohorts])
        return new

    def arrive(self, rows: np.ndarray | slice, areas: np.ndarray) -> None:
        self.writable("area")[rows], self.writable("present")[rows] = areas, True
        self.writable("county_codes")[rows] = counties = self.county_of_area.take(areas)
        self._here = None
        _count(counties, self.sex[rows].copy(), self.age[rows].copy(), self.counts)

    def _cohorts(self, origin: str, sex: np.ndarray, age: np.ndarray) -> np.ndarray:
        changes = np.flatnonzero((sex[1:] != sex[:-1]) | (age[1:] != age[:-1])) + 1
        edges = np.array([0, *changes, len(sex)] if len(sex) else [0])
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
        area, present, self._here = self._store["area"], self._store["present"], None
        return _remove(rows, self.kin, self.clock, area, present, self.county_of_area, self.counts, counted)

    def move(self, rows: np.ndarray, areas: np.ndarray, left: np.ndarray, arrived: np.ndarray) -> None:
        """Those who change area are added to the counts of who `left` and `arrived` in each."""
        area, county = self._store["area"], self._store["county_codes"]
        _move(
            rows, areas, area, county, self.kin, self.clock, self.county_of_area, self.counts, left, arrived
        )

    def writable(self, name: str) -> np.ndarray:
        """For the engine alone."""
        return self._store[name].view(Scattered)

    def next_choice(self) -> int:
        """A mark that nobody bears, so that the marks of one choice need not be cleared before the next."""
        self._choices += 1
        if self._choices == 255:
            self.kin["chosen_in"] = 0
            self._choices = 1
        return self._choices

    def grow_older(self) -> None:
        self._store["age"][: self.size] += 1
        self._store["moved"][: self.size] = False
        self.clock += 1
        self.cohorts[:, AGE] += 1
        self.cohorts = self.cohorts[self.cohorts[:, AGE] <= MAX_AGE]
        self.counts[..., 1:] = self.counts[..., :-1].copy()
        self.counts[..., 0] = 0

    def _resize(self, size: int) -> None:
        for name, values in self._store.items():
            if size + WORD > len(values):  # passes read whole words, and so a little past the last row
                self._store[name] = np.empty(2 * size + WORD, values.dtype)
                self._store[name][: self.size] = values[: self.size]
            vars(self)[name] = self._store[name][:size].view(np.ndarray if name == "kin" else Scattered)
            vars(self)[name].flags.writeable = name not in FIXED
        for link in (*LINKS, "key"):
            vars(self)[link] = self.kin[link].view(Scattered)
            vars(self)[link].flags.writeable = link in FREE_LINKS
        self.size, self._here = size, None


@inline
def age_of(person: np.void, clock: int) -> np.uint8:
    """The age of a KIN record."""
    return np.uint8(clock - person["born"])


@inline
def nth_key(first_key: int | np.integer, n: int | np.integer) -> np.uint32:
    return np.uint32(np.uint32(first_key) + np.uint32(np.uint32(n) * np.uint32(0x9E3779B9)))


@kernel
def _fill_kin(cohorts: np.ndarray, kin: np.ndarray, clock: int) -> None:
    for cohort in range(len(cohorts)):
        for n in range(cohorts[cohort, STOP] - cohorts[cohort, START]):
            person = kin[cohorts[cohort, START] + n]
            person["spouse"] = person["mother"] = person["father"] = NOBODY
            person["partner"] = person["household"] = person["next_member"] = NOBODY
            person["born"], person["sex"] = np.uint8(clock - cohorts[cohort, AGE]), cohorts[cohort, SEX]
            person["chosen_in"], person["arrangement"], person["key"] = 0, 0, nth_key(cohorts[cohort, KEY], n)


@kernel
def _count(county: np.ndarray, sex: np.ndarray, age: np.ndarray, counts: np.ndarray) -> None:
    for i in range(len(county)):
        counts[county[i], sex[i], age[i]] += 1


@kernel
def _move(
    rows: np.ndarray,
    areas: np.ndarray,
    area: np.ndarray,
    county: np.ndarray,
    kin: np.ndarray,
    clock: int,
    county_of_area: np.ndarray,
    counts: np.ndarray,
    left: np.ndarray,
    arrived: np.ndarray,
) -> None:
    crossing = False
    for i in range(len(rows)):
        prefetch(area, rows[min(i + AHEAD, len(rows) - 1)])
        if crossing:
            prefetch(kin, rows[min(i + AHEAD, len(rows) - 1)])
        old, new = area[rows[i]], areas[i]
        area[rows[i]] = new
        left[old] += old != new
        arrived[new] += old != new
        crossing = county_of_area[old] != county_of_area[new]  # if this one is, the next ones probably are
        if crossing:
            person, county[rows[i]] = kin[rows[i]], county_of_area[new]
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
        ahead = rows[min(i + AHEAD, len(rows) - 1)]
        prefetch(kin, ahead)
        prefetch(area, ahead)
        prefetch(present, ahead)
        records[i] = person = kin[row]
        counts[county_of_area[area[row]], person["sex"], age_of(person, clock)] -= 1
        counted[area[row]] += 1
        present[row], person["spouse"] = False, NOBODY
    return records
