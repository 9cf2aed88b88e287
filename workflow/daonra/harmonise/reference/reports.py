"""The labour forces, populations and housing demand that others have published, to set ours beside."""

from collections.abc import Mapping
from typing import Any

from daonra.io.bundles import Tables
from daonra.sources.store import Sources

REPORTS = ("cso_2013", "cso_labour_force", "esri_2020")


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    results = {name: sources.resource(f"{name}_results") for name in REPORTS}
    return results | {"esri_2024": sources.resource("esri_housing_demand")}
