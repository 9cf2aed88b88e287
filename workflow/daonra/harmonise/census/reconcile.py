"""Make the census tables, which count different people, agree with the count by age and sex in every area."""

import zlib
from collections.abc import Collection

import numpy as np
import pandas as pd

from daonra.config.synthesis import Synthesis
from daonra.core.categories import (
    ADULT_AGE,
    AGES,
    COMMUNAL,
    LEVELS,
    WORKING_AGE,
    Education,
    Marital,
    Sex,
    Status,
    codes,
)
from daonra.core.errors import DaonraError
from daonra.core.rounding import split
from daonra.core.who_can_exist import YOUNGEST_RETIRED, YOUNGEST_WITH_LEVEL
from daonra.harmonise.census.margins import Further, Margins

SLACK = 20  # people: a smaller disagreement is never refused
# Tables that rightly count other people than those present: the least and the most that they may hold, as a
# multiple of those people. Visitors can outnumber an area's residents, and residents can be away.
COVERAGE = {
    "citizenship": (0.1, 1.25),
    "recent_immigrant": (0.1, 1.25),
    "education": (0.3, 1.0),
    "household_size": (0, 1.25),  # an area may be nothing but a prison or a hospital
}
LEAST_OVERALL = 0.75  # the least that they may hold over all areas
ADJUSTMENT_COLUMNS = ["area_id", "name", "table", "sex", "published", "reconciled", "people", "reason"]


def offsets(area_ids: list[str], purpose: str, shape: tuple[int, ...]) -> np.ndarray:
    """Rounding offsets in [0, 1) by area, which depend on nothing but the area's id."""
    steps = np.random.default_rng(zlib.crc32(purpose.encode())).random((2, *shape))
    keys = np.array([zlib.crc32(area_id.encode()) for area_id in area_ids], float)
    return (np.multiply.outer(keys, steps[0]) + steps[1]) % 1


class Reconciliation:
    """Adjusts tables to the people of each area, notes each change and refuses large ones.

    A table that is `estimated` has nothing published to disagree with, so it is only adjusted.
    """

    def __init__(
        self,
        areas: pd.DataFrame,
        ages: np.ndarray,
        settings: Synthesis,
        file: str,
        estimated: Collection[str] = (),
    ) -> None:
        self._estimated = estimated
        self._areas, self._ages, self._limit, self._file = areas, ages, settings.max_disagreement, file
        self._rescaled = {name for name, table in settings.attributes.items() if table and table.rescale}
        self._ids = areas["area_id"].tolist()
        self._notes: list[pd.DataFrame] = []

    def margins(self, published: dict[str, np.ndarray], further: dict[str, Further]) -> Margins:
        total = self._areas["population"].to_numpy(np.int64)[:, None]
        self._compare("population", total, self._everyone(), "replaced by the sum over ages")
        status = self._status(published["economic_status"])
        tables = {
            "education": self._education(published["education"], status),
            "economic_status": status,
            "marital_status": self._marital(published["marital_status"]),
            "citizenship": self._citizenship(published["citizenship"]),
            "recent_immigrant": self._immigrants(published["recent_immigrant"]),
            "household_size": self._household_sizes(published["household_size"]),
        }
        tables |= {name: self._further(name, published[name], further[name], status) for name in further}
        return Margins(self._ids, self._ages, tables, further)

    def adjustments(self) -> pd.DataFrame:
        """One row for each change to an area's table."""
        return pd.concat(self._notes, ignore_index=True)[ADJUSTMENT_COLUMNS]

    def _aged(self, youngest: int) -> np.ndarray:
        return self._ages[..., youngest:].sum(axis=-1)

    def _everyone(self, youngest: int = 0) -> np.ndarray:
        return self._aged(youngest).sum(axis=1, keepdims=True)

    def _status(self, published: np.ndarray) -> np.ndarray:
        name, adults = "economic_status", self._aged(WORKING_AGE)
        table = self._scaled(name, published, adults, "scaled to the people aged 15 and over")
        reason = f"more retired than people aged {YOUNGEST_RETIRED} and over: counted as other"
        self._cap(name, table, [Status.R], self._aged(YOUNGEST_RETIRED), Status.OTH, reason)
        return np.dstack([table, self._aged(0) - adults])

    def _education(self, published: np.ndarray, status: np.ndarray) -> np.ndarray:
        without = status[..., Status.S] + status[..., Status.NA]
        finished = self._aged(0) - without
        table = self._scaled("education", published, finished, "scaled to the adults who are not students")
        table = np.insert(table, Education.NA, without, axis=-1)
        for level in reversed(range(Education.US, LEVELS)):
            reason = f"more with {Education(level).name} or above than are old enough: counted as not stated"
            old_enough = self._aged(YOUNGEST_WITH_LEVEL[level])
            self._cap("education", table, list(range(level, LEVELS)), old_enough, Education.NS, reason)
        return table

    def _marital(self, published: np.ndarray) -> np.ndarray:
        table = self._scaled("marital_status", published, self._aged(0), "scaled to the people present")
        ever_married: list[int] = [Marital.MAR, Marital.SEP, Marital.WID]
        reason = "more ever married than adults: counted as single"
        self._cap("marital_status", table, ever_married, self._aged(ADULT_AGE), Marital.SGL, reason)
        return table

    def _citizenship(self, published: np.ndarray) -> np.ndarray:
        stated, everyone = published[..., :-1], self._everyone()
        self._refuse_if_far("citizenship", published.sum(axis=-1), everyone)
        reason = "visitors and not stated shared out like those who stated a citizenship"
        self._note("citizenship", stated.sum(axis=-1), everyone, reason)
        return self._split("citizenship", stated, everyone)

    def _immigrants(self, published: np.ndarray) -> np.ndarray:
        name, everyone = "recent_immigrant", self._everyone()
        self._refuse_if_far(name, published.sum(axis=-1), self._everyone(1))
        self._note(name, published.sum(axis=-1), everyone, "infants and visitors are not recent immigrants")
        table = np.dstack([everyone - published[..., 1], published[..., 1]])
        self._cap(
            name, table, [1], self._everyone(1), 0, "more recent immigrants than people aged 1 and over"
        )
        return table

    def _household_sizes(self, published: np.ndarray) -> np.ndarray:
        name, everyone, housed = "household_size", self._everyone(), published.sum(axis=-1)
        self._refuse_if_far(name, housed, everyone)
        reason = "people beyond those in private households counted as communal"
        self._note(name, housed, np.maximum(housed, everyone), reason)
        self._note(name, housed, np.minimum(housed, everyone), "households that were away left out")
        table = np.dstack([published, np.maximum(everyone - housed, 0)])
        draws = offsets(self._ids, name, (COMMUNAL,))
        for area in np.flatnonzero(housed > everyone):
            table[area, 0, :COMMUNAL] = _fewer_households(published[area, 0], everyone[area, 0], draws[area])
        reason = "more living alone than adults: counted as communal"
        self._cap(name, table, [0], self._everyone(ADULT_AGE), COMMUNAL, reason)
        return table

    def _further(self, name: str, published: np.ndarray, further: Further, status: np.ndarray) -> np.ndarray:
        counted = further.counts(np.arange(AGES)[:, None], np.arange(len(Status)))
        counted &= (np.arange(AGES)[:, None] < WORKING_AGE) == (np.arange(len(Status)) == Status.NA)
        by_age = self._ages[..., counted.any(axis=1)].sum(axis=-1)
        by_status = status[..., counted.any(axis=0)].sum(axis=-1)
        # With limits on both age and status this is only a ceiling: synthesis scales to its own people.
        people = np.minimum(by_age, by_status)
        if published.shape[1] == 1:
            people = people.sum(axis=1, keepdims=True)
        return self._scaled(name, published, people, "scaled to the people whom the table counts")

    def _scaled(self, name: str, published: np.ndarray, people: np.ndarray, reason: str) -> np.ndarray:
        self._compare(name, published.sum(axis=-1), people, reason)
        return self._split(name, published, people)

    def _split(self, name: str, published: np.ndarray, people: np.ndarray) -> np.ndarray:
        """Scale to whole people. An empty table takes the pattern of all areas together."""
        overall = published.sum(axis=(0, 1)) if published.any() else np.eye(published.shape[-1])[0]
        weights = np.where(published.any(axis=-1, keepdims=True), published, overall)
        return split(weights, people, offsets(self._ids, name, people.shape[1:]))

    def _cap(
        self, name: str, table: np.ndarray, capped: list[int], room: np.ndarray, spare: int, reason: str
    ) -> None:
        """Move people out of categories that hold more than can be in them."""
        held = table[..., capped].sum(axis=-1)
        kept = np.minimum(held, room)
        self._refuse(
            name, held - kept > np.maximum(self._limit * held, SLACK), held, room, reason.split(":")[0]
        )
        self._note(name, held, kept, reason)
        table[..., capped] = split(table[..., capped], kept, 0.5)
        table[..., spare] += held - kept

    def _compare(self, name: str, published: np.ndarray, people: np.ndarray, reason: str) -> None:
        self._refuse_if_far(name, published, people)
        self._note(name, published, people, reason)

    def _refuse_if_far(self, name: str, published: np.ndarray, people: np.ndarray) -> None:
        if name in self._rescaled or name in self._estimated:
            return
        least, most = COVERAGE.get(name, (1.0, 1.0))
        outside = (published < least * (1 - self._limit) * people) | (
            published > (most + self._limit) * people
        )
        cause = "its total is far from the people whom it should count"
        self._refuse(name, outside & (np.abs(published - people) > SLACK), published, people, cause)
        if (
            name in COVERAGE
            and published.sum() < LEAST_OVERALL * (1 - self._limit) * people.sum() - 50 * SLACK
        ):
            raise DaonraError(
                f"{self._file}: table of {name}: it counts {published.sum():,} of {people.sum():,} people "
                "over all areas. Correct the file, or raise synthesis.max_disagreement"
            )

    def _refuse(
        self, name: str, far: np.ndarray, found: np.ndarray, expected: np.ndarray, cause: str
    ) -> None:
        if far.any() and name not in self._estimated:
            area, sex = np.argwhere(far)[0]
            who = f" ({['women', 'men'][sex]})" if far.shape[1] == len(Sex) else ""
            others = far.any(axis=1).sum() - 1
            raise DaonraError(
                f"{self._file}: area {self._areas['name'].iloc[area]} ({self._ids[area]}), table of "
                f"{name}{who}: {cause} ({found[area, sex]:,} against {expected[area, sex]:,})"
                f"{f'; {others:,} more areas are alike' if others else ''}. "
                "Correct the file, or raise synthesis.max_disagreement"
            )

    def _note(self, name: str, before: np.ndarray, after: np.ndarray, reason: str) -> None:
        area, sex = np.nonzero((before != after) & (name not in self._estimated))
        before = before.astype(np.int64)
        sexes = np.array(codes(Sex) if before.shape[1] == len(Sex) else ["T"])
        self._notes.append(
            self._areas.iloc[area][["area_id", "name"]].assign(
                table=name,
                sex=sexes[sex],
                published=before[area, sex],
                reconciled=after[area, sex],
                people=(after - before)[area, sex],
                reason=reason,
            )
        )


def _fewer_households(persons: np.ndarray, total: int, draws: np.ndarray) -> np.ndarray:
    """Bring persons by household size down to a total, by whole households as far as that can be done."""
    kept = persons.copy()
    for index in reversed(range(len(kept))):
        size, excess = index + 1, kept.sum() - total
        if excess and kept[index]:
            due = excess * kept[index] / kept[:size].sum()
            kept[index] -= size * min(int(due / size + draws[index]), excess // size, kept[index] // size)
    return split(kept, np.array(total), 0.5)
