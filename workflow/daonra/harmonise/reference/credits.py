"""The kind of source and its notice, which every figure names. As a bundle, only a change in them redraws one."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from daonra.io.bundles import Tables
from daonra.sources.store import Sources


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    return {"credits": pd.DataFrame({key: [sources.manifest[key] or ""] for key in ("mode", "notice")})}
