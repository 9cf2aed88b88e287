"""The folder of a run's sources, with a manifest that says where each came from and what is doubtful."""

import logging
from pathlib import Path
from typing import Any

from daonra.config.sources import SourceSettings
from daonra.core.errors import WARNING_PREFIX
from daonra.io.atomic import atomic, write_json
from daonra.io.text import read_text
from daonra.sources.collect import collect
from daonra.sources.download.folder import Downloads
from daonra.sources.locate import mirror_of, notice_in
from daonra.sources.store import MANIFEST
from daonra.warnings.sources import of_sources

log = logging.getLogger(__name__)


def gather(settings: SourceSettings, held: Downloads | None, folder: Path) -> dict[str, Any]:
    """Write the folder, whole or not at all, and return its manifest."""
    with atomic(folder) as draft:
        draft.mkdir()
        read = collect(settings, held, draft)
        notice = (mirror := mirror_of(settings)) and notice_in(mirror)
        warnings = of_sources(settings, held, read, draft)
        manifest = {"mode": read.mode, "notice": (notice and read_text(notice).strip()) or None}
        whole = manifest | {"geography": read.geography, "warnings": warnings, "inputs": read.inputs}
        write_json(whole, draft / MANIFEST)
    for warning in warnings:
        log.log(logging.WARNING if warning.startswith(WARNING_PREFIX) else logging.INFO, "%s", warning)
    return whole
