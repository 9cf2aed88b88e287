"""The inputs and warnings that the page and the workbook list. They can change when no result does."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from daonra.io.bundles import Tables
from daonra.sources.store import Sources


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    return {
        "inputs": pd.DataFrame(sources.manifest["inputs"]).fillna("").astype(str),
        "warnings": pd.DataFrame({"warning": sources.manifest["warnings"]}, dtype=str),
    }
