"""Tables whose entries people look up by their own attributes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from daonra.core.ages import band_of_age
from daonra.core.categories import AGES
from daonra.core.compiled import kernel
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES, REGION_OF_COUNTY
from daonra.engine.intrinsics import AHEAD, prefetch
from daonra.engine.masks import as_codes
from daonra.engine.people import People
from daonra.engine.scattered import as_rows


class Bands(NamedTuple):
    """Bands of a column of small whole numbers, by the first value of each."""

    column: str
    starts: tuple[int, ...]


# "county", "region", "area", "age", the name of a column of labels, or the first age of each of some bands.
Axis = str | tuple[int, ...] | Bands


class By:
    """A table and what its axes stand for, such as `By(death_chances, "sex", "age")`."""

    def __init__(self, values: ArrayLike, *axes: Axis) -> None:
        self.values, self.axes = np.asarray(values), axes

    def checked(self, people: People) -> "By":
        shape = shape_of(people, self.axes)
        if self.values.ndim > len(shape) or any(
            given not in (1, wanted)
            for given, wanted in zip(self.values.shape[::-1], shape[::-1], strict=False)
        ):
            raise DaonraError(f"a table by {self.axes} must have the shape {shape}, not {self.values.shape}")
        if self.values.dtype.kind not in "biuf" or not 0 <= self.values.min() <= self.values.max() < np.inf:
            raise DaonraError("chances, weights and numbers of people must be numbers, and not negative")
        return By(np.broadcast_to(self.values, shape), *self.axes)


def read_axis(people: People, axis: Axis) -> tuple[str, np.ndarray, int]:
    """The column that an axis depends on, the place on the axis of each of its values, and the axis's length."""
    if (key := repr(axis)) not in people.axes:
        people.axes[key] = _read_axis(people, axis)
    return people.axes[key]


def _read_axis(people: People, axis: Axis) -> tuple[str, np.ndarray, int]:
    if isinstance(axis, Bands):
        if people.column(axis.column).dtype != np.uint8:
            raise DaonraError(f"only a column of uint8 can be put in bands, unlike '{axis.column}'")
        return axis.column, np.digitize(np.arange(256), axis.starts[1:]), len(axis.starts)
    if not isinstance(axis, str):
        if not axis or axis[0] != 0 or min(np.diff(axis), default=1) <= 0:
            raise DaonraError(f"age bands must start at 0 and rise, unlike {axis}")
        return "age", band_of_age(axis), len(axis)
    if axis == "age":
        return "age", np.arange(AGES), AGES
    if axis == "area":
        return "area", np.arange(len(people.county_of_area)), len(people.county_of_area)
    if axis in ("county", "region"):
        of_county = REGION_OF_COUNTY if axis == "region" else np.arange(len(COUNTIES))
        return "area", of_county[people.county_of_area], int(of_county.max()) + 1
    column = people.column(axis)
    if not column.labels and column.dtype != bool:
        raise DaonraError(f"a table cannot be by '{axis}', which holds numbers and not labels")
    length = len(column.labels) if column.labels else 2
    return axis, np.arange(256).clip(max=length - 1), length  # whatever a byte holds has a place


def shape_of(people: People, axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(read_axis(people, axis)[2] for axis in axes)


def offsets_of(people: People, axes: Sequence[Axis]) -> dict[str, np.ndarray]:
    """Column → what each of its values adds to a person's position in the flattened table."""
    offsets: dict[str, np.ndarray] = {}
    stride = 1
    for column, places, length in (read_axis(people, axis) for axis in reversed(axes)):
        offsets[column] = offsets.get(column, 0) + places * stride
        stride *= length
    return offsets


def cells_of(people: People, axes: Sequence[Axis], rows: np.ndarray) -> np.ndarray:
    return add_up(people, offsets_of(people, axes), rows)


def add_up(people: People, offsets: Mapping[str, np.ndarray], rows: np.ndarray) -> np.ndarray:
    """For each row, the sum of what its columns add."""
    cells, rows = np.zeros(len(rows), np.int64), as_rows(rows)
    for column, own in offsets.items():
        # The ages of the departed go on rising past the last.
        own = own.take(np.arange(256), mode="clip") if len(own) < 256 else own
        _add_offsets(cells, own, as_codes(getattr(people, column)), rows)
    return cells


@kernel
def _add_offsets(cells: np.ndarray, offsets: np.ndarray, column: np.ndarray, rows: np.ndarray) -> None:
    most = np.uint64(max(len(rows) - AHEAD, 0))
    for i in range(most):
        prefetch(column, rows[i + np.uint64(AHEAD)])
        cells[i] += offsets[column[np.uint64(rows[i])]]
    for i in range(most, np.uint64(len(rows))):
        cells[i] += offsets[column[np.uint64(rows[i])]]
