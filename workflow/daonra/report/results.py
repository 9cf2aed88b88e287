"""A job's input files, as the figures, the page and the exports read them."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from daonra.bundle import open_bundles
from daonra.geography import AUTHORITIES, STATE

DATA = {
    "cso": "CSO tables (CC BY 4.0)",
    "mirror": "a mirror of CSO tables (CC BY 4.0)",
    "bundled": "bundled CSO figures, for local authorities only",
}


class Results:
    """`inputs` names bundles, and lists of files: one file for each scenario, or one that they share."""

    def __init__(self, inputs: Mapping[str, Any], scenarios: Sequence[str]) -> None:
        self._inputs = dict(inputs.items())
        self._tables: dict[Path, pd.DataFrame] = {}
        self.scenarios = list(scenarios)
        self.bundles = open_bundles(inputs)

    @property
    def scenario(self) -> str:
        return self.scenarios[0]

    def has(self, name: str) -> bool:
        return name in self._inputs

    def path(self, name: str, scenario: str | None = None) -> Path:
        return Path(self._inputs[name][self.scenarios.index(scenario) if scenario else 0])

    def table(self, name: str, scenario: str | None = None) -> pd.DataFrame:
        if (path := self.path(name, scenario)) not in self._tables:
            text = dict.fromkeys(("scenario", "area_id", "name"), str)
            self._tables[path] = pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""])
        return self._tables[path]

    def of(
        self, area: str = STATE, level: str = "state", table: str = "summary", scenario: str | None = None
    ) -> pd.DataFrame:
        """One place's rows, by year. Dublin is both a region and a county, so the level matters."""
        rows = self.table(table, scenario)
        return rows[(rows["area"] == area) & (rows["level"] == level)].set_index("year")

    def by_area(self, column: str, table: str = "area_rows", scenario: str | None = None) -> np.ndarray:
        """Year × area, in the order of `areas`."""
        rows = self.table(table, scenario)
        year = rows["year"].to_numpy() - rows["year"].min()
        values = np.full((year.max() + 1, len(self.areas)), np.nan)
        values[year, pd.Index(self.areas["area_id"]).get_indexer(rows["area_id"])] = rows[column]
        return values

    def provenance(self, scenario: str | None = None) -> dict[str, Any]:
        if self.has("provenance"):
            return json.loads(self.path("provenance", scenario).read_bytes())
        return json.loads((self.path("sources") / "manifest.json").read_bytes())

    @cached_property
    def years(self) -> list[int]:
        return sorted(self.table("summary")["year"].unique().tolist())

    @property
    def areas(self) -> pd.DataFrame:
        return self.bundles["areas"]["areas"]

    @property
    def has_eds(self) -> bool:
        return not set(self.areas["name"]) <= set(AUTHORITIES)

    @property
    def area_word(self) -> str:
        return "Electoral Division" if self.has_eds else "local authority"

    @property
    def areas_word(self) -> str:
        return "Electoral Divisions" if self.has_eds else "local authorities"

    def runs(self) -> str:
        """Such as "mean of 5 runs"; empty for results that rest on no simulation."""
        if not (config := self.provenance().get("config")):
            return ""
        seeds, scale = len(config["seeds"]), config["scale"]
        sample = "" if scale == 1 else f" at {100 * scale:g}% of full size"
        return ("one run" if seeds == 1 else f"mean of {seeds} runs") + sample

    def source(self, local: bool = False) -> str:
        """The line under a figure. A mirror's notice goes with every figure of small areas."""
        about = self.provenance()
        made = ", ".join(filter(None, ["daonra", self.runs()]))
        return f"Source: {made}, from {DATA[about['mode']]}. {about['notice'] or '' if local else ''}".strip()


def display_name(name: str) -> str:
    """The census writes names in capitals."""
    if not name.isupper():
        return name
    name = re.sub(r"(?<=\w['’])S\b", "s", name.title())
    return re.sub(r"\bMc(\w)", lambda found: f"Mc{found[1].upper()}", name)
