"""Where the data came from, which figures, the page and the workbook say. It can change when no result does."""

import pandas as pd

from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources


def build(sources: Sources, settings: Settings) -> Tables:
    return {
        "credits": pd.DataFrame({key: [sources.manifest[key] or ""] for key in ("mode", "notice")}),
        "inputs": pd.DataFrame(sources.manifest["inputs"]).fillna("").astype(str),
        "warnings": pd.DataFrame({"warning": sources.manifest["warnings"]}, dtype=str),
    }
