"""Turn the sources of a run into a mirror that gives the same results offline."""

import shutil
from pathlib import Path

from daonra.core.errors import DaonraError
from daonra.io.atomic import atomic
from daonra.sources.locate import EXPORT_RECORD, NOTICE, checksum
from daonra.sources.store import MANIFEST, ORIGINALS, Sources


def export_mirror(sources: Path, exports: Path) -> Path:
    """Write the files as that run read them, in a folder named by their checksum, and return the folder."""
    if not (manifest := Sources(sources).manifest):
        raise DaonraError(f"{sources}: there are no sources to export; run the workflow first")
    mirror = exports / checksum(sources / MANIFEST)[:12]
    with atomic(mirror) as draft:
        draft.mkdir()
        if (sources / ORIGINALS).exists():
            shutil.copytree(sources / ORIGINALS, draft, dirs_exist_ok=True)
        if manifest["notice"]:
            (draft / NOTICE).write_text(manifest["notice"] + "\n", encoding="utf-8")
        shutil.copyfile(sources / MANIFEST, draft / EXPORT_RECORD)
    return mirror
