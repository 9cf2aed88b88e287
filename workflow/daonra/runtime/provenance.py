"""What a result was made from. The Snakefile imports this, so keep it light."""

import json
import os
import platform
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from daonra.io.atomic import write_json

PACKAGES = ("daonra", "snakemake", "numpy", "numba", "pandas", "pyarrow", "scipy", "pydantic")


def provenance(sources: Path, scenario: str, config: dict[str, Any], made_from: Path) -> dict[str, Any]:
    """`made_from` is the record of when the runs began: packages may have been upgraded since."""
    manifest, began = _read(sources / "manifest.json"), _read(made_from)
    used = {key: began[key] for key in ("bundles", "code", "events", "versions")}
    return {"scenario": scenario, **manifest, "config": config, **used}


def follow_sources(results: Path, source_settings: dict[str, Any]) -> None:
    """Name the present sources in each provenance whose results they have been found to give unchanged.

    That is so after a re-issue with the same values, or a move to an exported mirror. No job runs then.
    """
    if not (manifest_file := results / "sources" / "manifest.json").exists():
        return
    manifest, since = _read(manifest_file), manifest_file.stat().st_mtime
    present = {
        path.stem: path.read_text(encoding="utf-8").strip()
        for path in results.glob("harmonised/[!.]*.sha256")
        if path.stat().st_mtime >= since
    }
    for path in results.glob("*/provenance.json"):
        with suppress(KeyError, ValueError):  # not written by this release
            record, before = _read(path), path.stat()
            if record | manifest != record and record["bundles"].items() <= present.items():
                write_json(record | manifest | {"config": record["config"] | source_settings}, path)
                os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # or its readers would be stale


def _read(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes())


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: _version(name) for name in PACKAGES}


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # a clone need not be installed
        return "not installed"
