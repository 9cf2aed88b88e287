"""Person files: Parquet with one row a person, held in memory as columns of small integers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from daonra.core.categories import NOBODY, Citizenship, Education, Marital, Sex, Status, codes
from daonra.io.atomic import PathLike, atomic
from daonra.io.tables import read_metadata, stamp

LABELS: dict[str, Sequence[str]] = {
    "sex": codes(Sex),
    "marital_status": codes(Marital),
    "citizenship": codes(Citizenship),
    "education": codes(Education),
    "economic_status": codes(Status),
    "course": codes(Education),
    "target_education": codes(Education),
}
COLUMN_ORDER = (
    *("age", "sex", "marital_status", "citizenship", "recent_immigrant", "education", "economic_status"),
    *("course", "graduation_year", "target_education", "immigrant_generation"),
)  # other columns follow these
# The value in arrays that stands for null in files.
NULLS = {f"{link}_id": NOBODY for link in ("spouse", "partner", "mother", "father")} | {"graduation_year": 0}
ROWS_A_GROUP = 1 << 19

Columns = dict[str, np.ndarray]


@dataclass
class Persons:
    """Columns by their names in the file. A coded column holds positions in its list of labels."""

    columns: Columns
    labels: dict[str, Sequence[str]]  # of `area_id`, and of any coded column that LABELS lacks
    metadata: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns["person_id"])


def write_persons(persons: Persons, path: PathLike) -> None:
    groups = (
        {name: values[start : start + ROWS_A_GROUP] for name, values in persons.columns.items()}
        for start in range(0, max(len(persons), 1), ROWS_A_GROUP)
    )
    write_person_groups(groups, persons.labels, persons.metadata, path)


def write_person_groups(
    groups: Iterable[Columns],
    labels: Mapping[str, Sequence[str]],
    metadata: Mapping[str, Any],
    path: PathLike,
) -> None:
    """Write a person file a group of rows at a time, so that no second copy of everyone is needed."""
    dictionaries = {
        name: pa.array(list(names), pa.string()) for name, names in (LABELS | dict(labels)).items()
    }
    tables = (
        pa.table({name: _to_arrow(name, values, dictionaries.get(name)) for name, values in group.items()})
        for group in groups
    )
    first = next(tables)
    stored = stamp({**metadata, "labels": {name: list(names) for name, names in labels.items()}})
    with (
        atomic(path) as draft,
        pq.ParquetWriter(
            draft,
            first.schema.with_metadata(stored),
            compression="zstd",
            compression_level=1,
            use_dictionary=[name for name in first.column_names if name in dictionaries],
            write_statistics=False,
        ) as writer,
    ):
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)


def _to_arrow(name: str, values: np.ndarray, dictionary: pa.Array | None) -> pa.Array:
    if dictionary is not None:
        return pa.DictionaryArray.from_arrays(
            values.astype(np.int8 if len(dictionary) < 128 else np.int16), dictionary
        )
    return pa.array(values, mask=values == NULLS[name] if name in NULLS else None)


def read_persons(path: PathLike, columns: Collection[str] | None = None) -> Persons:
    """With `columns`, only those of them that the file has."""
    metadata = read_metadata(path)
    labels = metadata.pop("labels")
    del metadata["format_version"]
    with pq.ParquetFile(path) as file:
        arrays = {
            name: _from_arrow(name, file.read([name], use_threads=False)[0], (LABELS | labels).get(name))
            for name in file.schema_arrow.names
            if columns is None or name in columns
        }
    return Persons(arrays, labels, metadata)


def _from_arrow(name: str, column: pa.ChunkedArray, labels: Sequence[str] | None) -> np.ndarray:
    if labels is None:
        values = (column.fill_null(NULLS[name]) if name in NULLS else column).to_numpy()
        return values if values.flags.writeable else values.copy()
    dtype = np.uint8 if len(labels) <= 256 and name != "area_id" else np.uint16
    position = {label: code for code, label in enumerate(labels)}
    parts = [
        np.array([position[label] for label in chunk.dictionary.to_pylist()], dtype)[chunk.indices.to_numpy()]
        for chunk in column.chunks
    ]
    return np.concatenate(parts) if parts else np.empty(0, dtype)
