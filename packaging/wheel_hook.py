"""Put the workflow's own files into the wheel, so that `daonra` runs in any folder."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATTERNS = ("Snakefile", "rules/**/*", "scripts/*.py", "config/**/*", "profiles/**/*", "resources/**/*")


class PipelineFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # a clone is used in place
            return
        root = Path(self.root)
        for path in (path for pattern in PATTERNS for path in root.glob(pattern)):
            if path.is_file() and not path.is_relative_to(root / "resources" / "downloads"):
                build_data["force_include"][str(path)] = (
                    f"daonra/pipeline/{path.relative_to(root).as_posix()}"
                )
