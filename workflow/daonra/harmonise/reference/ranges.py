"""The back-test's errors by size of area, from which ranges are drawn."""

from collections.abc import Mapping
from typing import Any

from daonra.io.bundles import Tables
from daonra.sources.store import Sources


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    return {"area_errors": sources.resource("area_error_ranges")}
