"""Long tables as arrays, with an error that names the first missing row."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from daonra.core.categories import Sex, codes
from daonra.core.errors import DaonraError

SEXES = codes(Sex)


def grid(table: pd.DataFrame, value: str, source: str, **axes: Sequence[Any]) -> np.ndarray:
    """The `value` column with one axis for each named column, in the order of the labels given."""
    index = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    keys = pd.MultiIndex.from_frame(table[list(axes)])
    values = pd.Series(table[value].to_numpy(float), index=keys)[keys.isin(index)]
    repeated = values.index[values.index.duplicated()]
    if len(repeated):
        raise DaonraError(f"{source}: more than one row for {_place(axes, repeated[0])}")
    values = values.reindex(index)
    if values.isna().any():
        raise DaonraError(f"{source}: no {value} for {_place(axes, values.index[values.isna()][0])}")
    return values.to_numpy(copy=True).reshape([len(labels) for labels in axes.values()])


def _place(axes: dict[str, Any], labels: tuple[Any, ...]) -> str:
    return ", ".join(f"{axis} {label}" for axis, label in zip(axes, labels, strict=True))


def long_table(values: np.ndarray, value: str, **axes: Sequence[Any]) -> pd.DataFrame:
    """The inverse of `grid`."""
    index = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    return pd.DataFrame({value: values.ravel()}, index=index).reset_index()
