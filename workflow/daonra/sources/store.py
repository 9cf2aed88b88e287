"""The source tables of a run, as harmonisation sees them."""

import json
from pathlib import Path

import pandas as pd

from daonra.files import PathLike, read_parquet
from daonra.paths import RESOURCES


class Sources:
    """Parsed downloads in a folder, and the bundled figures. With no folder there are only the figures."""

    def __init__(self, folder: PathLike | None = None) -> None:
        self._folder = Path(folder) if folder else None

    def table(self, name: str) -> pd.DataFrame | None:
        """A table of the catalogue, or None if this run lacks it."""
        if self._folder is None or not (path := self._folder / f"{name}.parquet").exists():
            return None
        return read_parquet(path)

    def figure(self, name: str) -> pd.DataFrame:
        """A table in resources/, by its file name without the ending."""
        return pd.read_csv(next(RESOURCES.glob(f"*/{name}.csv")), keep_default_na=False, na_values=[""])

    def describe(self, name: str) -> str:
        """The file that a table or figure came from, for messages."""
        inputs = json.loads((self._folder / "manifest.json").read_bytes())["inputs"] if self._folder else []
        return next((entry["origin"] for entry in inputs if entry["name"] == name), f"{name}.csv")

    def boundaries(self) -> Path | None:
        """The EDs' polygons as GeoJSON, if this run has them."""
        return path if self._folder and (path := self._folder / "boundaries.geojson").exists() else None
