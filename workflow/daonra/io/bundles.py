"""A bundle is a folder of named Parquet tables: what harmonisation hands to the later stages."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from daonra.io.atomic import PathLike, atomic
from daonra.io.tables import read_parquet, write_parquet

Tables = Mapping[str, pd.DataFrame]


class Bundle(dict[str, pd.DataFrame]):
    """The tables in a folder."""

    def __init__(self, folder: PathLike) -> None:
        super().__init__({path.stem: read_parquet(path) for path in sorted(Path(folder).glob("*.parquet"))})


def write_bundle(tables: Tables, folder: PathLike) -> None:
    with atomic(folder) as draft:
        draft.mkdir()
        for name, table in tables.items():
            write_parquet(table, draft / f"{name}.parquet")


def array(table: pd.DataFrame, value: str) -> np.ndarray:
    """A float column of a complete long table, with an axis for each column of labels, in their order."""
    labels = table.select_dtypes(exclude="float")
    return table[value].to_numpy(float).reshape([labels[name].nunique() for name in labels])


def named(table: pd.DataFrame) -> dict[str, float]:
    """A table whose rows are `name, value`."""
    return dict(zip(table["name"], table["value"].astype(float), strict=True))


def open_bundles(inputs: Mapping[str, Any]) -> dict[str, Bundle]:
    """The bundles among a job's named inputs."""
    return {
        name: Bundle(path) for name, path in inputs.items() if "harmonised" in Path(str(path)).parts[-3:-1]
    }
