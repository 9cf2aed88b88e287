"""What a result was made from."""

import json
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

PACKAGES = ("daonra", "snakemake", "numpy", "numba", "pandas", "pyarrow", "scipy", "pydantic")


def provenance(sources: Path, scenario: str, config: dict[str, Any], made_from: Path) -> dict[str, Any]:
    """`made_from` is the record of when the runs began: packages may have been upgraded since."""
    manifest, began = _read(sources / "manifest.json"), _read(made_from)
    used = {key: began[key] for key in ("bundles", "code", "events", "versions")}
    return {"scenario": scenario, **manifest, "config": config, "remarks": began.get("remarks", []), **used}


def _read(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes())


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: _version(name) for name in PACKAGES}


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # a clone need not be installed
        return "not installed"
