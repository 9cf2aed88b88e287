"""A bundle is a folder of named Parquet tables: what harmonisation hands to the later stages."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.io.atomic import PathLike, atomic
from daonra.io.tables import read_parquet, write_parquet

Tables = Mapping[str, pd.DataFrame]


class Bundle(Tables):
    """The tables in a folder, each read when it is first asked for."""

    def __init__(self, folder: PathLike) -> None:
        self._paths = {path.stem: path for path in sorted(Path(folder).glob("*.parquet"))}
        self._tables: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = read_parquet(self._paths[name])
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def write_bundle(tables: Tables, folder: PathLike) -> None:
    with atomic(folder) as draft:
        draft.mkdir()
        for name, table in tables.items():
            write_parquet(table, draft / f"{name}.parquet")


def digest(tables: Tables) -> str:
    """A checksum of the values alone, which decides whether later stages run again."""
    checksum = hashlib.sha256()
    for name in sorted(tables):
        checksum.update(repr((name, list(tables[name].columns))).encode())
        checksum.update(pd.util.hash_pandas_object(tables[name], index=False).to_numpy().tobytes())
    return checksum.hexdigest()


def array(table: pd.DataFrame, value: str) -> np.ndarray:
    """A float column of a complete long table, with an axis for each column of labels, in their order."""
    labels = table.select_dtypes(exclude="float")
    return table[value].to_numpy(float).reshape([labels[name].nunique() for name in labels])


def named(table: pd.DataFrame) -> dict[str, float]:
    """A table whose rows are `name, value`."""
    return dict(zip(table["name"], table["value"].astype(float), strict=True))


def open_bundles(inputs: Mapping[str, str]) -> dict[str, Bundle]:
    """The bundles among a job's named inputs: those that come with a digest."""
    names = dict(inputs.items())
    return {name: Bundle(folder) for name, folder in names.items() if f"{name}_digest" in names}
