"""The source tables of a run, as harmonisation sees them."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from daonra.config.catalogue import Census, catalogue, censuses, resource_paths
from daonra.core.categories import BASE_YEAR
from daonra.core.errors import DaonraError
from daonra.core.grids import grid, long_table
from daonra.core.paths import ROOT
from daonra.io.atomic import PathLike
from daonra.io.damage import read_json
from daonra.io.tables import read_parquet
from daonra.io.text import read_text

MANIFEST = "manifest.json"
# Subfolders: the user's checked replacements for figures, and a copy of every file as it was read.
REPLACED = "replaced"
ORIGINALS = "originals"

Settings = Mapping[str, Any]  # the keys of the config that a bundle reads


class Sources:
    """Parsed downloads in a folder, and the bundled tables. With no folder there are only those.

    `census` is the one that the run starts from. In a back-test, `history` may supply its areas.
    """

    def __init__(
        self,
        folder: PathLike | None = None,
        declared: Collection[str] | None = None,
        census: int = BASE_YEAR,
        history: str | None = None,
    ) -> None:
        self._folder, self._declared = Path(folder) if folder else None, declared
        self.census: Census = censuses()[census]
        self.history = history

    def table(self, name: str | None) -> pd.DataFrame | None:
        """A table of the catalogue, or None if this run lacks it."""
        return read_parquet(path) if name and (path := self._file(f"{name}.parquet", name)) else None

    def resource(self, name: str) -> pd.DataFrame:
        """A table in resources/, by its file name without the ending, or the user's replacement for it."""
        if path := self._file(f"{REPLACED}/{name}.parquet", name):
            return read_parquet(path)
        return pd.read_csv(StringIO(read_text(resource_paths()[name])), keep_default_na=False, na_values=[""])

    def resource_grid(self, name: str, value: str, **axes: Sequence[Any]) -> np.ndarray:
        return grid(self.resource(name), value, self.describe(name), **axes)

    def resource_table(self, name: str, value: str, **axes: Sequence[Any]) -> pd.DataFrame:
        """Checked to be complete, and in the order of the axes."""
        return long_table(self.resource_grid(name, value, **axes), value, **axes)

    def table_grid(self, name: str, value: str = "value", **axes: Sequence[Any]) -> np.ndarray:
        if (table := self.table(name)) is None:
            raise DaonraError(f"{name}: this table is needed, and is neither downloaded nor in the mirror")
        return grid(table, value, self.describe(name), **axes)

    def describe(self, name: str) -> str:
        """The file that a table or resource came from, for messages."""
        for entry in self.manifest.get("inputs", ()):
            if entry["name"] == name:
                return entry["origin"]
        if path := resource_paths().get(name):
            return path.relative_to(ROOT).as_posix()
        return catalogue()[name].file if name in catalogue() else name

    def boundaries(self, census: Census | None = None) -> Path | None:
        """The EDs' polygons as GeoJSON, if this run has them: those of its own census, or of another."""
        return self._file(f"{name}.geojson", name) if (name := (census or self.census).boundaries) else None

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """The mode, notice, geography, warnings and inputs of this run. Empty without a folder."""
        return read_json(path) if (path := self._file(MANIFEST)) else {}

    def _file(self, file: str, name: str | None = None) -> Path | None:
        if name and self._declared is not None and name not in self._declared:
            raise LookupError(f"{name} is read, but harmonise/bundles.py does not say so")
        return path if self._folder and (path := self._folder / file).exists() else None
