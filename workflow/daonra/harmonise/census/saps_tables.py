"""Add up SAPS columns into the model's categories, by the mapping in resources/ and the config."""

import logging

import numpy as np
import pandas as pd

from daonra.config.synthesis import Synthesis
from daonra.core.categories import MAX_AGE, Sex, codes
from daonra.core.errors import DaonraError, unknown
from daonra.harmonise.census.margins import CORE_LABELS
from daonra.sources.cso.saps import table_of
from daonra.sources.store import Sources

log = logging.getLogger(__name__)


def category_mapping(sources: Sources, settings: Synthesis) -> dict[str, pd.DataFrame]:
    """For each attribute its rows of category, column, statuses, min_age and max_age."""
    rows = sources.resource("saps_categories").fillna("").assign(min_age=0, max_age=MAX_AGE)
    mapping = {str(name): part for name, part in rows.groupby("attribute", sort=False)}
    for name, attribute in settings.attributes.items():
        if attribute is not None:
            pairs = pd.Series(attribute.categories, name="column").explode().rename_axis("category")
            mapping[name] = pairs.reset_index().assign(
                statuses=" ".join(attribute.statuses or ()),
                min_age=attribute.min_age,
                max_age=attribute.max_age,
            )
        elif mapping.pop(name, None) is None:
            raise DaonraError(
                f"synthesis.attributes: {unknown('attribute', name, mapping.keys() - CORE_LABELS)}"
            )
    return mapping


def read_tables(
    counts: pd.DataFrame, mapping: dict[str, pd.DataFrame], settings: Synthesis, file: str
) -> dict[str, np.ndarray]:
    """Each attribute's counts as published. A built-in further attribute may be absent from the file."""
    tables = {}
    for name, rows in mapping.items():
        optional = name not in CORE_LABELS and name not in settings.attributes
        prefix = rows["column"].iloc[0].rsplit("_", 1)[0]
        if optional and not counts.columns.str.startswith(prefix).any():
            log.warning("%s has no table %s, so people get no %s.", file, prefix, name)
        else:
            tables[name] = read_table(counts, name, rows, file)
    return tables


def estimated_attributes(
    counts: pd.DataFrame, mapping: dict[str, pd.DataFrame], filled: list[str], file: str
) -> dict[str, bool]:
    """The attributes whose tables were filled in, and whether wholly: a file may have both sexes together."""
    estimated = {}
    for name, rows in mapping.items():
        patterns = [each for each in rows["column"] if table_of(each) == table_of(rows["column"].iloc[0])]
        columns = [pattern.replace("{sex}", sex).upper() for pattern in patterns for sex in codes(Sex)]
        if lacking := [column for column in columns if column in filled]:
            if counts[list(set(columns) - set(lacking))].to_numpy().any():  # a slip, not a table left out
                raise DaonraError(f"{file}: has no column {lacking[0]}, which {name} needs")
            own = [
                column
                for column in counts
                if table_of(column) == table_of(lacking[0]) and column not in filled
            ]
            estimated[name] = not own
    return estimated


def read_table(counts: pd.DataFrame, name: str, rows: pd.DataFrame, file: str) -> np.ndarray:
    """Area × sex × category, with categories in the order of the rows."""
    labels = list(dict.fromkeys(rows["category"]))
    sexes = codes(Sex) if "{sex}" in rows["column"].iloc[0] else [""]
    in_file = {column.upper(): column for column in counts.columns}
    table = np.zeros((len(counts), len(sexes), len(labels)), np.int64)
    for label, pattern in zip(rows["category"], rows["column"], strict=True):
        for sex, letter in enumerate(sexes):
            column = pattern.replace("{sex}", letter).upper()
            if column not in in_file:
                raise DaonraError(f"{file}: has no column {column}, which {name} needs")
            values = pd.to_numeric(counts[in_file[column]], errors="coerce").to_numpy(float)
            if len(wrong := np.flatnonzero(~(values >= 0) | (values % 1 != 0))):
                area = counts.iloc[wrong[0]]
                raise DaonraError(
                    f"{file}: area {area['name']} ({area['area_id']}), column {column}: "
                    f"'{area[in_file[column]]}' is not a count"
                )
            table[:, sex, labels.index(label)] += values.astype(np.int64)
    return table
