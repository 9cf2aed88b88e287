"""Warnings about a user's own tables that are known before any job starts. The Snakefile imports this."""

import json
from collections.abc import Iterable
from pathlib import Path

from daonra.config.doubts import about_table
from daonra.config.root import Config
from daonra.core.errors import DaonraError
from daonra.sources.locate import checksum, supplied_files

MANIFEST = Path("results", "sources", "manifest.json")


def table_warnings(config: Config, targets: Iterable[str]) -> list[str]:
    """Those that the scenarios asked for do not read, and what was said of files that have not changed since."""
    named = [name for name in config.scenarios if any(name in Path(target).parts for target in targets)]
    warnings = config.unread_tables(*named or config.report_scenarios)
    try:
        manifest = json.loads(MANIFEST.read_bytes())
        said = {entry["name"]: entry["sha256"] for entry in manifest["inputs"]}
        return warnings + [
            line
            for name, path in supplied_files(config).items()
            for line in manifest["warnings"]
            if line.startswith(about_table(name, "")) and said[name] == checksum(path)
        ]
    except (OSError, ValueError, KeyError, DaonraError):  # the job that reads them will say
        return warnings
