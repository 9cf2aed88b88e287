"""Who lives with whom. Each household lists its members, and its type and their arrangements follow from that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY, HouseholdType
from daonra.core.errors import DaonraError
from daonra.engine import household_passes as passes
from daonra.engine.cores import shared, slices
from daonra.engine.household_passes import COMMUNAL, SIZES
from daonra.engine.people import KIN, People

RECORD = np.dtype(
    [
        ("first", np.int32),  # member; each has a `next_member`
        ("area", np.uint16),
        ("size", np.uint16),
        ("type", np.uint8),
        ("looking_in", np.int8),  # the county in which it needs a dwelling, or NOBODY
        ("stale", np.bool_),  # its members have changed since its type was worked out
        ("unused", np.uint8),
    ]
)
AT_ONCE = 6000  # households whose members fit in a core's own cache


@dataclass
class Parties:
    """People who go somewhere together."""

    rows: np.ndarray  # everyone, party by party, each with its head first
    sizes: np.ndarray

    @classmethod
    def following(cls, rows: np.ndarray, heads: np.ndarray) -> "Parties":
        """From each person's head, who is one of them."""
        return cls(rows[np.lexsort((rows != heads, heads))], np.unique(heads, return_counts=True)[1])

    @cached_property
    def heads(self) -> np.ndarray:
        return self.rows[self.sizes.cumsum() - self.sizes]

    def each(self, values: np.ndarray | int) -> np.ndarray:
        """A value for each party as one for each member."""
        return np.broadcast_to(values, self.sizes.shape).repeat(self.sizes)

    def total(self, values: np.ndarray) -> np.ndarray:
        """A value for each member, added up for each party."""
        return np.bincount(self.each(np.arange(len(self.sizes))), values, len(self.sizes))

    def only(self, chosen: np.ndarray) -> "Parties":
        return Parties(self.rows[self.each(chosen)], self.sizes[chosen])


class Households:
    """A household's number is never reused. Those not yet in the State are in the area `nowhere`."""

    def __init__(self, people: People, capacity: int) -> None:
        self._people, self._store, self.nowhere = (
            people,
            np.empty(capacity, RECORD),
            len(people.county_of_area),
        )
        self.records = self._store[:0]
        self._counts = np.zeros((self.nowhere + 1, len(HouseholdType), 1 + SIZES), np.int32)
        self._looking, self._without_adults = [np.arange(0)], [np.arange(0)]

    @property
    def number(self) -> np.ndarray:
        """Area × type."""
        return self._counts[:-1, :, 1:].sum(axis=2)

    @property
    def persons(self) -> np.ndarray:
        return self._counts[:-1, :, 0].astype(np.int64)

    @property
    def by_size(self) -> np.ndarray:
        """Area × size, of private households."""
        return self._counts[:-1, :COMMUNAL, 1:].sum(axis=1)

    def numbered(self, households: np.ndarray) -> np.ndarray:
        """Copies of their records."""
        copies = np.empty(len(households), RECORD)
        passes.copy_records(np.ascontiguousarray(households, np.int64), self.records, copies)
        return copies

    def of(self, rows: np.ndarray) -> np.ndarray:
        """The records of these people's households."""
        return self.numbered(self._people.household[rows])

    def create(self, areas: np.ndarray, communal: np.ndarray | bool = False) -> np.ndarray:
        first, stop = len(self.records), len(self.records) + len(areas)
        if stop > len(self._store):
            self._store = np.concatenate([self.records, np.empty(stop, RECORD)])
        self.records, new = self._store[:stop], self._store[first:stop]
        new.view(np.uint8)[:] = 0
        new["first"], new["looking_in"], new["area"], new["type"] = NOBODY, NOBODY, areas, COMMUNAL * communal
        return np.arange(first, stop)

    def rehouse(self, rows: np.ndarray, households: np.ndarray) -> None:
        """Put each person in a household, or in none. Their own areas are the caller's to change."""
        rows, households = (np.ascontiguousarray(each, np.int64) for each in (rows, households))
        changed = np.empty(2 * len(rows), np.int64)
        found = passes.relink(rows, households, self._people.kin, self.records, self._counts, changed)
        if found < 0:
            raise DaonraError(f"a household cannot hold more than {passes.MOST_MEMBERS:,} people")
        for homes, without_adults in shared(
            self._work_out, [changed[part] for part in slices(found, AT_ONCE)]
        ):
            passes.count_in(homes, self._counts)
            self._without_adults.append(without_adults)

    def refresh(self, rows: np.ndarray) -> None:
        """After a change to these people's links."""
        self.rehouse(rows, self._people.household[rows])

    def relocate(self, households: np.ndarray, areas: np.ndarray) -> None:
        passes.relocate(households.astype(np.int64, copy=False), areas, self.records, self._counts)

    def members(self, households: np.ndarray) -> Parties:
        """Each is headed by its eldest who is not someone's child."""

        def listed(part: slice) -> tuple[np.ndarray, np.ndarray]:
            homes, rows, members = self._listed(households[part])
            passes.put_heads_first(homes, rows, members, self._people.clock)
            return rows, homes["size"].astype(np.int64)

        return Parties(
            *map(np.concatenate, zip(*shared(listed, slices(len(households), AT_ONCE)), strict=True))
        )

    def _listed(self, households: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Their records, their members' rows, and those people's KIN records."""
        homes = self.numbered(households)
        rows = np.empty(homes["size"].sum(), np.int64)
        passes.list_members(homes, self._people.kin, rows, members := np.empty(len(rows), KIN))
        return homes, rows, members

    def _work_out(self, households: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Their new records, and those of them that have no adult."""
        people, without_adults = self._people, np.empty(len(households), bool)
        homes, rows, members = self._listed(households)
        passes.work_out(
            households, homes, rows, members, people.clock, people.kin, self.records,
            people.writable("arrangement"), without_adults,
        )  # fmt: skip
        return homes, households[without_adults]

    def look(self, households: np.ndarray, counties: np.ndarray) -> None:
        self._looking.append(households[self.records["looking_in"][households] == NOBODY])
        self.records["looking_in"][households] = counties

    def looking(self) -> np.ndarray:
        """Those that need a dwelling."""
        households = np.concatenate(self._looking)
        records = self.numbered(households)
        self._looking = [households[(records["size"] > 0) & (records["looking_in"] != NOBODY)]]
        return self._looking[0]

    def without_adults(self) -> np.ndarray:
        """Those in the State that hold only children."""
        if not len(households := np.unique(np.concatenate(self._without_adults))):
            self._without_adults = [households]
            return households
        households = households[self.records["size"][households] > 0]
        members = self.members(households)
        self._without_adults = [
            households := households[members.total(self._people.age[members.rows] >= ADULT_AGE) == 0]
        ]
        return households[self.records["area"][households] != self.nowhere]

    def faults(self) -> dict[str, int]:
        """From everyone's own links, and not from the lists or the counts that the engine keeps."""
        people = self._people
        found = passes.audit(people.cohorts, people.kin, people.area, self.records)
        kinds = (
            "people without one household in their own area",
            "partners who live apart",
            "households of children alone",
        )
        return dict(zip(kinds, found, strict=True))
