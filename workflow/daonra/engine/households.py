"""Who lives with whom. Each household lists its members, and its type and their arrangements follow from that."""

from dataclasses import dataclass

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY, Arrangement, HouseholdType
from daonra.core.compiled import inline, kernel
from daonra.engine.intrinsics import prefetch
from daonra.engine.people import People, age_of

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
COMMUNAL = HouseholdType.communal.value
SIZES = 5  # that are counted; the last takes in all larger households
AHEAD = 8  # how many turns before it is needed a record is asked for
HAS_OFFSPRING, IS_CHILD, HAS_CHILD = 1, 2, 4


@dataclass
class Parties:
    """People who go somewhere together."""

    rows: np.ndarray  # everyone, party by party, each with its head first
    sizes: np.ndarray

    @property
    def heads(self) -> np.ndarray:
        return self.rows[self.sizes.cumsum() - self.sizes]

    def each(self, values: np.ndarray) -> np.ndarray:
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
        self._counts = np.zeros((self.nowhere + 1, len(HouseholdType), 2 + SIZES), np.int64)
        self._looking, self._without_adults = [np.arange(0)], [np.arange(0)]

    @property
    def number(self) -> np.ndarray:
        """Area × type."""
        return self._counts[:-1, :, 0]

    @property
    def persons(self) -> np.ndarray:
        return self._counts[:-1, :, 1]

    @property
    def by_size(self) -> np.ndarray:
        """Area × size, of private households."""
        return self._counts[:-1, :COMMUNAL, 2:].sum(axis=1)

    def of(self, rows: np.ndarray) -> np.ndarray:
        """The records of these people's households."""
        return self.records.take(self._people.household[rows])

    def create(self, areas: np.ndarray, communal: np.ndarray | bool = False) -> np.ndarray:
        first, stop = len(self.records), len(self.records) + len(areas)
        if stop > len(self._store):
            self._store = np.concatenate([self.records, np.empty(stop, RECORD)])
        self.records, new = self._store[:stop], self._store[first:stop]
        new[:] = (NOBODY, 0, 0, 0, NOBODY, False, 0)
        new["area"], new["type"] = areas, COMMUNAL * communal
        return np.arange(first, stop)

    def rehouse(self, rows: np.ndarray, households: np.ndarray) -> None:
        """Put each person in a household, or in none. Their own areas are the caller's to change."""
        people = self._people
        self._work_out(_relink(rows, households.astype(np.int64, copy=False), people.kin, self.records))

    def refresh(self, rows: np.ndarray) -> None:
        """After a change to these people's links."""
        households = self._people.household[rows].astype(np.int64)
        self.records["stale"][households[households != NOBODY]] = True
        self._work_out(households[households != NOBODY])

    def _work_out(self, households: np.ndarray) -> None:
        people = self._people
        arrangement = people.writable("arrangement")
        self._without_adults.append(
            _work_out(households, people.kin, people.clock, self.records, arrangement, self._counts)
        )

    def relocate(self, households: np.ndarray, areas: np.ndarray) -> None:
        _relocate(households.astype(np.int64, copy=False), areas, self.records, self._counts)

    def members(self, households: np.ndarray) -> Parties:
        """Each is headed by its eldest who is not someone's child."""
        sizes = self.records["size"][households].astype(np.int64)
        return Parties(
            _members(
                households.astype(np.int64), sizes.sum(), self._people.kin, self._people.clock, self.records
            ),
            sizes,
        )

    def look(self, households: np.ndarray, counties: np.ndarray) -> None:
        self._looking.append(households[self.records["looking_in"][households] == NOBODY])
        self.records["looking_in"][households] = counties

    def looking(self) -> np.ndarray:
        """Those that need a dwelling."""
        households = np.concatenate(self._looking)
        records = self.records.take(households)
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
        found = _audit(people.cohorts, people.kin, people.area, self.records)
        kinds = (
            "people without one household in their own area",
            "partners who live apart",
            "households of children alone",
        )
        return dict(zip(kinds, found, strict=True))


@kernel
def _relink(rows: np.ndarray, targets: np.ndarray, kin: np.ndarray, records: np.ndarray) -> np.ndarray:
    """Returns the households that lost or gained someone."""
    changed, found, last = np.empty(2 * len(rows), np.int64), 0, len(rows) - 1
    for i, row in enumerate(rows):
        prefetch(kin, rows[min(i + 3 * AHEAD, last)])
        prefetch(records, kin[rows[min(i + 2 * AHEAD, last)]]["household"])
        prefetch(records, targets[min(i + 2 * AHEAD, last)])
        prefetch(kin, records[max(kin[rows[min(i + AHEAD, last)]]["household"], 0)]["first"])
        old, new = kin[row]["household"], targets[i]
        if old == new:
            continue
        if old != NOBODY:
            _unlink(row, records[old], kin)
        kin[row]["household"] = new
        if new != NOBODY:
            kin[row]["next_member"], records[new]["first"] = records[new]["first"], row
        for household in (np.int64(old), new):
            if household != NOBODY and not records[household]["stale"]:
                records[household]["stale"], changed[found] = True, household
                found += 1
    return changed[:found]


@inline
def _unlink(row: int, record: np.void, kin: np.ndarray) -> None:
    before = record["first"]
    if before == row:
        record["first"] = kin[row]["next_member"]
        return
    while kin[before]["next_member"] != row:
        before = kin[before]["next_member"]
    kin[before]["next_member"] = kin[row]["next_member"]


@inline
def _fetch_members(households: np.ndarray, at: int, kin: np.ndarray, records: np.ndarray) -> None:
    """Ask for the first members of households soon to come, one more each time, so that the waits overlap."""
    last = len(households) - 1
    prefetch(records, households[min(at + 5 * AHEAD, last)])
    for depth in range(4):
        row = records[households[min(at + (4 - depth) * AHEAD, last)]]["first"]
        for _ in range(depth):
            row = kin[row]["next_member"] if row != NOBODY else row
        prefetch(kin, row)


@inline
def _listed(first: int, kin: np.ndarray, members: np.ndarray) -> int:
    size, row = 0, first
    while row != NOBODY and size < len(members):
        members[size], size, row = row, size + 1, kin[row]["next_member"]
    return size


@inline
def _among(row: int, members: np.ndarray, size: int) -> bool:
    found = False
    for i in range(size):
        found |= members[i] == row
    return found


@kernel
def _work_out(
    households: np.ndarray,
    kin: np.ndarray,
    clock: int,
    records: np.ndarray,
    arrangement: np.ndarray,
    counts: np.ndarray,
) -> np.ndarray:
    """Types and arrangements, as the census defines them. Returns the households without an adult."""
    members, without_adults, found = np.empty(65535, np.int32), np.empty(len(households), np.int64), 0
    for at, household in enumerate(households):
        _fetch_members(households, at, kin, records)
        record = records[household]
        if not record["stale"]:
            continue
        size, adults, partners, lone_parents, children = _listed(record["first"], kin, members), 0, 0, 0, 0
        for i in range(size):
            person = kin[members[i]]
            person["marks"] = 0
            adults += int(age_of(person, clock) >= ADULT_AGE)
            if person["partner"] != NOBODY and not _among(person["partner"], members, size):
                kin[person["partner"]]["partner"] = NOBODY  # they have gone their own ways
                person["partner"] = NOBODY
        for mark in (HAS_OFFSPRING, HAS_CHILD):
            for i in range(size if size > 1 else 0):
                person = kin[members[i]]
                if mark == HAS_OFFSPRING or (
                    person["partner"] == NOBODY and not person["marks"] & HAS_OFFSPRING
                ):
                    for parent in (person["mother"], person["father"]):
                        if _among(parent, members, size):
                            kin[parent]["marks"] |= mark
                            person["marks"] |= IS_CHILD * (mark == HAS_CHILD)
        for i in range(size):
            person, now = kin[members[i]], Arrangement.ALONE.value if size == 1 else Arrangement.SHARING.value
            if record["type"] == COMMUNAL:
                now = Arrangement.COMMUNAL.value
            elif person["partner"] != NOBODY:
                married = person["partner"] == person["spouse"]
                now, partners = (
                    Arrangement.MARRIED.value if married else Arrangement.COHABITING.value,
                    partners + 1,
                )
            elif person["marks"] & HAS_CHILD:
                now, lone_parents = Arrangement.LONE_PARENT.value, lone_parents + 1
            elif person["marks"] & IS_CHILD:
                now, children = Arrangement.WITH_PARENTS.value, children + 1
            if now != person["arrangement"]:
                arrangement[members[i]] = person["arrangement"] = now
        _count(record, -1, counts)
        if record["type"] != COMMUNAL:
            record["type"] = _type(size, partners // 2, lone_parents, children)
        record["size"], record["stale"] = size, False
        _count(record, 1, counts)
        without_adults[found] = household
        found += size > 0 and adults == 0
    return without_adults[:found]


@inline
def _type(size: int, couples: int, lone_parents: int, children: int) -> int:
    if couples + lone_parents > 1:
        return HouseholdType.several_families.value
    if couples:
        return HouseholdType.couple_with_children.value if children else HouseholdType.couple.value
    if lone_parents:
        return HouseholdType.lone_parent.value
    return HouseholdType.non_family.value if size > 1 else HouseholdType.one_person.value


@inline
def _count(record: np.void, sign: int, counts: np.ndarray) -> None:
    counts[record["area"], record["type"], 0] += sign * (record["size"] > 0)
    counts[record["area"], record["type"], 1] += sign * record["size"]
    counts[record["area"], record["type"], 1 + min(record["size"], SIZES)] += sign * (record["size"] > 0)


@kernel
def _relocate(households: np.ndarray, areas: np.ndarray, records: np.ndarray, counts: np.ndarray) -> None:
    for at, household in enumerate(households):
        record = records[household]
        _count(record, -1, counts)
        record["area"], record["looking_in"] = areas[at], NOBODY
        _count(record, 1, counts)


@kernel
def _members(
    households: np.ndarray, total: int, kin: np.ndarray, clock: int, records: np.ndarray
) -> np.ndarray:
    rows, filled = np.empty(total, np.int64), 0
    for at, household in enumerate(households):
        _fetch_members(households, at, kin, records)
        head, highest, row = filled, -1, records[household]["first"]
        while row != NOBODY:
            rows[filled] = row
            standing = age_of(kin[row], clock) + 256 * (
                kin[row]["arrangement"] != Arrangement.WITH_PARENTS.value
            )
            if standing > highest:
                rows[filled], rows[head], highest = rows[head], row, standing
            filled, row = filled + 1, kin[row]["next_member"]
    return rows


@kernel
def _audit(
    cohorts: np.ndarray, kin: np.ndarray, area: np.ndarray, records: np.ndarray
) -> tuple[int, int, int]:
    homeless = apart = alone = 0
    has_adult = np.zeros(len(records), np.bool_)
    for adults in (True, False):
        for start, stop, _, age, _ in cohorts:
            for row in range(start, stop if (age >= ADULT_AGE) == adults else start):
                ahead = kin[min(row + 3 * AHEAD, stop - 1)]
                prefetch(records, ahead["household"])
                prefetch(kin, ahead["partner"] if ahead["partner"] > row else row)
                household, partner = kin[row]["household"], kin[row]["partner"]
                if not kin[row]["present"]:
                    continue
                if household == NOBODY or records[household]["area"] != area[row]:
                    homeless += 1
                elif adults:
                    has_adult[household] = True
                else:
                    alone += not has_adult[household]
                if partner > row:
                    apart += kin[partner]["household"] != household or kin[partner]["partner"] != row
    return homeless, apart, alone
