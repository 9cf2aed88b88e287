"""What a result was made from."""

import json
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

PACKAGES = ("daonra", "snakemake", "numpy", "numba", "pandas", "pyarrow", "scipy", "pydantic")


def provenance(sources: Path, scenario: str, config: dict[str, Any]) -> dict[str, Any]:
    manifest = json.loads((sources / "manifest.json").read_bytes())
    versions = {"python": platform.python_version()} | {name: _version(name) for name in PACKAGES}
    return {"scenario": scenario, **manifest, "config": config, "versions": versions}


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # a clone need not be installed
        return "not installed"
