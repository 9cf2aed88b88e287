"""Find a user's files, and tell when they change. The Snakefile imports this, so keep it light."""

import hashlib
from collections.abc import Collection, Iterator
from pathlib import Path

from daonra.config.catalogue import catalogue, catalogue_files, replaceable, resource_paths
from daonra.config.sources import SourceSettings
from daonra.core.errors import DaonraError, unknown

DOWNLOADS = Path("resources/downloads")
# Which download of each source is in use. Snakemake deletes it before a rerun, so it is only ever a copy.
CURRENT = DOWNLOADS / "current.json"
# Every download that is held, and those that failed.
INDEX = DOWNLOADS / "index.json"
# A file for each source, with the checksum of its download in use. It is rewritten only when that changes.
POINTERS = DOWNLOADS / "in_use"
NOTICE = "NOTICE.txt"
EXPORT_RECORD = "exported.json"
OWN_TABLES = "tables"
MAX_FILE_BYTES = 500_000_000
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
ENDINGS = {".csv", ".tsv", ".txt", ".json", ".jsonstat", ".geojson", ".px", ".xlsx", ".xlsm", ".xls", ".ods"}


def mirror_of(settings: SourceSettings) -> Path | None:
    return Path(settings.mirror).expanduser() if settings.mirror and settings.source != "bundled" else None


def uses_downloads(settings: SourceSettings) -> bool:
    return settings.source != "bundled" and not settings.mirror


def checksum(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def parts_of(path: Path) -> list[Path]:
    """A file, and those beside it that hold some of its content."""
    if path.suffix.lower() == ".shp":
        names = {(path.stem + ending).lower() for ending in _SHAPEFILE_PARTS}
        return [path, *sorted(part for part in path.parent.iterdir() if part.name.lower() in names)]
    # While QGIS has a GeoPackage open, saved edits are only in this log.
    log = Path(f"{path.resolve()}-wal")
    return [path, log] if log.is_file() else [path]


def _stem(name: str) -> str:
    """PxStat's web page names an export CODE.timestamp.csv."""
    return name.partition(".")[0].lower()


def _data_files(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [
        path for path in paths if path.suffix.lower() in ENDINGS and not path.name.startswith((".", "~$"))
    ]


def _mirror_files(mirror: Path) -> Iterator[tuple[str, Path]]:
    names = {_stem(source.file): name for name, source in catalogue().items()}
    yield from ((names[_stem(path.name)], path) for path in _data_files(mirror) if _stem(path.name) in names)
    names = {name.lower(): name for name in replaceable()}
    yield from ((names.get(_stem(p.name), p.stem), p) for p in _data_files(mirror / OWN_TABLES))


def notice_in(mirror: Path) -> Path | None:
    return next((path for path in _data_files(mirror) if path.name.lower() == NOTICE.lower()), None)


def unrecognised(mirror: Path) -> list[str]:
    known = {path for _, path in _mirror_files(mirror)} | {notice_in(mirror), mirror / EXPORT_RECORD}
    return [path.name for path in _data_files(mirror) if path not in known]


def supplied_files(settings: SourceSettings) -> dict[str, Path]:
    """The mirror's files and the user's own tables, by the name of the source or resource that each is."""
    files: dict[str, Path] = {}
    if mirror := mirror_of(settings):
        if not mirror.is_dir():
            raise DaonraError(f"mirror: {mirror} is not a folder")
        for name, path in _mirror_files(mirror):
            if name not in replaceable():
                raise DaonraError(f"{path}: {unknown('table', name, replaceable())}")
            if name in files and name not in settings.tables:
                raise DaonraError(f"{mirror}: {files[name].name} and {path.name} are both {name}; keep one")
            files[name] = path
        if not files and not (mirror / EXPORT_RECORD).exists():
            examples = ", ".join(catalogue()[name].file for name in ("saps_ed", "PEA11"))
            raise DaonraError(f"mirror: {mirror} holds no source file under the CSO's name ({examples}, ...)")
    return files | {name: Path(path).expanduser() for name, path in settings.tables.items()}


def contents_fingerprint(settings: SourceSettings, names: Collection[str] | None = None) -> str:
    """Changes with the content of these sources and resources, or of all, but for downloads.

    Dates would miss a file that was restored or deleted.
    """
    try:
        files = [*resource_paths().items(), *sorted(supplied_files(settings).items())]
    except (DaonraError, OSError) as error:
        return str(error)  # the job says why
    if names is None and (mirror := mirror_of(settings)):
        files += [(path.name, path) for path in (notice_in(mirror), mirror / EXPORT_RECORD) if path]
    files = [(name, path) for name, path in files if names is None or name in names]
    states = [(name, path.name, is_own(name, path, settings), _state(path)) for name, path in files]
    return hashlib.sha256(repr([checksum(*catalogue_files()), states]).encode()).hexdigest()[:16]


def is_own(name: str, path: Path, settings: SourceSettings) -> bool:
    """Whether a file is the user's own, and not a copy of the CSO's."""
    return name in settings.tables or path.parent.name == OWN_TABLES


def _state(path: Path) -> str:
    try:
        return (
            checksum(*parts_of(path))
            if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES
            else "unusable"
        )
    except OSError:
        return "unusable"  # the job says why
