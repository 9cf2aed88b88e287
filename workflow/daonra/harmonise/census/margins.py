"""The census margins of every area, and their form in the bundle `census`."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from daonra.core.categories import AGES, HOUSEHOLD_SIZES, MAX_AGE, Sex, Status, codes
from daonra.harmonise.census.cells import CATEGORIES, MARGIN_AXES, by_class
from daonra.io.bundles import Tables

CORE_LABELS = {name: CATEGORIES[name] for name in MARGIN_AXES if name != "age"} | {
    "household_size": HOUSEHOLD_SIZES
}
NOT_APPLICABLE = "not_applicable"


@dataclass(frozen=True)
class Further:
    """A further attribute, and whom its table counts."""

    labels: list[str]
    open_to: np.ndarray  # status × category
    min_age: int = 0
    max_age: int = MAX_AGE

    def counts(self, age: np.ndarray, status: np.ndarray) -> np.ndarray:
        """Whether the table counts each of these people."""
        return (self.open_to.sum(axis=1) > 0)[status] & (age >= self.min_age) & (age <= self.max_age)


@dataclass(frozen=True)
class Margins:
    """Whole numbers of people that agree with each other inside every area."""

    area_ids: list[str]
    ages: np.ndarray  # area × sex × single year of age
    tables: dict[str, np.ndarray]  # area × sex × category; a table of both sexes together has one "sex"
    further: dict[str, Further]

    def labels(self, name: str) -> list[str]:
        return self.further[name].labels if name in self.further else CORE_LABELS[name]

    def to_fit(self, area: int) -> list[np.ndarray]:
        """One area's margins, in the order and shapes of MARGIN_AXES."""
        tables = [by_class(self.ages[area])]
        tables += [self.tables[name][area] for name in list(MARGIN_AXES)[1:]]
        return [table if len(table) == len(Sex) else table[0] for table in tables]

    def of_areas(self, areas: np.ndarray) -> Self:
        tables = {name: table[areas] for name, table in self.tables.items()}
        return type(self)([self.area_ids[area] for area in areas], self.ages[areas], tables, self.further)

    def to_tables(self) -> dict[str, pd.DataFrame]:
        frames = {"margin_age": self._frame(self.ages, [str(age) for age in range(AGES)])}
        frames |= {f"margin_{name}": self._frame(t, self.labels(name)) for name, t in self.tables.items()}
        rows = [
            (name, label, " ".join(np.array(codes(Status))[is_open]), further.min_age, further.max_age)
            for name, further in self.further.items()
            for label, is_open in zip(further.labels, further.open_to.T, strict=True)
        ]
        columns = ["attribute", "category", "statuses", "min_age", "max_age"]
        return frames | {"further": pd.DataFrame(rows, columns=columns)}

    @classmethod
    def from_tables(cls, bundle: Tables) -> Self:
        further = {str(name): further_from(rows) for name, rows in bundle["further"].groupby("attribute")}
        tables = {name: _array(bundle[f"margin_{name}"]) for name in [*CORE_LABELS, *further]}
        return cls(bundle["margin_age"]["area_id"].tolist(), _array(bundle["margin_age"]), tables, further)

    def _frame(self, table: np.ndarray, labels: list[str]) -> pd.DataFrame:
        sexes = codes(Sex) if table.shape[1] == len(Sex) else ["T"]
        columns = [f"{sex}_{label}" for sex in sexes for label in labels]
        counts = pd.DataFrame(table.reshape(len(table), -1).astype(np.int32), columns=columns)
        return pd.concat([pd.Series(self.area_ids, name="area_id"), counts], axis=1)


def further_from(rows: pd.DataFrame) -> Further:
    """From rows of category, statuses (space-separated; empty for all), min_age and max_age."""
    rows = rows.drop_duplicates("category")
    open_to = [np.isin(codes(Status), statuses.split() or codes(Status)) for statuses in rows["statuses"]]
    first = rows.iloc[0]
    return Further(rows["category"].tolist(), np.array(open_to).T, int(first.min_age), int(first.max_age))


def _array(frame: pd.DataFrame) -> np.ndarray:
    sexes = 1 if frame.columns[1].startswith("T_") else len(Sex)
    return np.ascontiguousarray(frame.iloc[:, 1:].to_numpy(np.int64)).reshape(len(frame), sexes, -1)
