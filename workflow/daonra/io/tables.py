"""Write results whole or not at all, and read them back."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from daonra.core.errors import DaonraError
from daonra.io.atomic import PathLike, atomic

FORMAT_VERSION = 1


def stamp(metadata: Mapping[str, Any] | None = None) -> dict[str, str]:
    """Parquet metadata: the format version, and each given value as JSON."""
    values = {"format_version": FORMAT_VERSION, **(metadata or {})}
    return {f"daonra.{key}": json.dumps(value) for key, value in values.items()}


def read_metadata(path: PathLike) -> dict[str, Any]:
    """What `stamp` stored in a Parquet file. Refuses a file from a newer release."""
    try:
        stored = pq.read_schema(path).metadata or {}
    except (OSError, pa.ArrowInvalid) as error:
        raise DaonraError(f"{path}: cannot be read as Parquet: {error}") from error
    prefix = b"daonra."
    values = {
        k.removeprefix(prefix).decode(): json.loads(v) for k, v in stored.items() if k.startswith(prefix)
    }
    if (version := values.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise DaonraError(f"{path}: format {version} is newer than this release reads; upgrade daonra")
    return values


def write_parquet(frame: pd.DataFrame, path: PathLike, metadata: Mapping[str, Any] | None = None) -> None:
    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata(stamp(metadata))
    with atomic(path) as draft:
        pq.write_table(table, draft, compression="zstd")


def read_parquet(path: PathLike, columns: list[str] | None = None) -> pd.DataFrame:
    read_metadata(path)
    with pq.ParquetFile(path) as file:
        return file.read(columns=columns).to_pandas()


def as_text(cells: pd.Series) -> pd.Series:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    formulas = [v for v in cells.unique() if isinstance(v, str) and v.startswith(tuple("=+-@\t\r"))]
    return cells.astype(object).replace({v: f"'{v}" for v in formulas}) if formulas else cells


def write_csv(frame: pd.DataFrame, path: PathLike, decimals: int = 4) -> None:
    text = {name: as_text(cells) for name, cells in frame.select_dtypes(exclude=["number", "bool"]).items()}
    # Adding zero turns -0.0 into 0.0.
    numbers = {name: cells.round(decimals) + 0 for name, cells in frame.select_dtypes("float").items()}
    with atomic(path) as draft:
        frame.assign(**numbers, **text).to_csv(draft, index=False, lineterminator="\n")
