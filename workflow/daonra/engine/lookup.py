"""Tables whose entries people look up by their own attributes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from daonra.core.ages import band_of_age
from daonra.core.categories import AGES
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES, REGION_OF_COUNTY, REGIONS
from daonra.engine.people import People

# "county", "region", "area", "age", the name of a column of labels, or the first age of each of some bands.
Axis = str | tuple[int, ...]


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
        if self.values.dtype.kind not in "biuf" or not (np.isfinite(self.values) & (self.values >= 0)).all():
            raise DaonraError("chances, weights and numbers of people must be numbers, and not negative")
        return By(np.broadcast_to(self.values, shape), *self.axes)

    def of(self, people: People, rows: np.ndarray) -> np.ndarray:
        return self.values.ravel().take(cells_of(people, self.axes, rows))


def read_axis(people: People, axis: Axis) -> tuple[str, np.ndarray, int]:
    """The column that an axis depends on, the place on the axis of each of its values, and the axis's length."""
    if not isinstance(axis, str):
        if not axis or axis[0] != 0 or min(np.diff(axis), default=1) <= 0:
            raise DaonraError(f"age bands must start at 0 and rise, unlike {axis}")
        return "age", band_of_age(axis), len(axis)
    county = people.county_of_area.astype(np.int64)
    if known := {
        "county": ("area", county, len(COUNTIES)),
        "region": ("area", REGION_OF_COUNTY[county], len(REGIONS)),
        "area": ("area", np.arange(len(county)), len(county)),
        "age": ("age", np.arange(AGES), AGES),
    }.get(axis):
        return known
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
    cells = np.zeros(len(rows), np.int64)
    for column, offsets in offsets_of(people, axes).items():
        cells += offsets.take(getattr(people, column).take(rows))
    return cells
