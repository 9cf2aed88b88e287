"""Parse a run's sources into one folder, and note where each came from."""

import json
import logging
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from daonra.config.catalogue import catalogue, censuses, resource_paths
from daonra.config.sources import SourceSettings
from daonra.core.errors import DaonraError, about_table
from daonra.io.tables import write_parquet
from daonra.io.text import read_text
from daonra.sources import locate
from daonra.sources.cso.saps import add_up, has_ages
from daonra.sources.download.folder import Downloads
from daonra.sources.readers import read_source
from daonra.sources.replacements import read_replacement
from daonra.sources.store import ORIGINALS, REPLACED, Sources

log = logging.getLogger(__name__)

Entry = dict[str, Any]


@dataclass
class Collected:
    mode: str
    geography: str
    files: dict[str, Path]
    set_aside: dict[str, str]  # a source → the user's resource that takes its place
    inputs: list[Entry]
    exported: dict[str, str]
    doubts: list[str]


def collect(settings: SourceSettings, held: Downloads | None, folder: Path) -> Collected:
    downloaded = held.verified_paths() if held and held.choice == "cso" else {}
    mirror, supplied = locate.mirror_of(settings), locate.supplied_files(settings)
    set_aside = _set_aside(downloaded | supplied, settings)
    files = {name: path for name, path in (downloaded | supplied).items() if name not in set_aside}
    for census in censuses().values():
        unusable = census.lookup and census.lookup not in files
        if unusable and (settings.geography == "authority" or census.eds not in supplied):
            files.pop(census.eds, None)
    (inputs, unread), (resources, doubts) = _write_sources(files, folder), _write_resources(files, folder)
    for entry in inputs:
        if held and entry["name"] in downloaded and entry["name"] not in supplied:
            entry["origin"] = held.files[entry["name"]]["origin"]
    mode = "mirror" if mirror else "cso" if downloaded else "bundled"
    geography = settings.geography if censuses()[settings.census].eds in files else "authority"
    return Collected(
        mode, geography, files, set_aside, inputs + resources, _exported_inputs(mirror), doubts + unread
    )


def _set_aside(files: Mapping[str, Path], settings: SourceSettings) -> dict[str, str]:
    """Sources that would override a resource which the user has replaced, unless they are the user's too."""
    return {
        name: resource
        for name, source in catalogue().items()
        for resource in source.stand_ins
        if name in files and resource in files and not locate.is_own(name, files[name], settings)
    }


def _entry(name: str, path: Path, origin: str | None = None, release: str | None = None) -> Entry:
    return {"name": name, "origin": origin or str(path), "release": release, "sha256": locate.checksum(path)}


def _keep_original(path: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    ending = path.suffix.lower()
    shutil.copyfile(path, copy.with_suffix(ending) if ending in locate.ENDINGS else copy)


def _write_sources(files: Mapping[str, Path], folder: Path) -> tuple[list[Entry], list[str]]:
    inputs, warnings = [], []
    tables: dict[str, pd.DataFrame] = {}
    for name, source in catalogue().items():
        if (path := files.get(name)) is None:
            continue
        try:
            parsed = read_source(name, path, files)
        except DaonraError as error:
            if source.kind != "boundaries":
                raise
            warnings.append(f"There are no ED maps. {error}.")
            continue
        if parsed.table is None:
            (folder / f"{name}.geojson").write_text(read_text(path), encoding="utf-8")
        else:
            tables[name] = parsed.table
        # Beside a replacement for its resource, an exported source must be marked as the user's own.
        own = Path(locate.OWN_TABLES, name + Path(source.file).suffix)
        _keep_original(
            path, folder / ORIGINALS / (own if set(source.stand_ins) & set(files) else source.file)
        )
        inputs.append(_entry(name, path, release=parsed.release))
        log.info("Read %s from %s", name, path)
    for census in censuses().values():
        if census.authorities not in tables and has_ages(tables.get(census.eds, ())):
            tables[census.authorities] = add_up(tables[census.eds])
    if "PEA23" in tables and "PEA25" in tables:
        _check_emigrants(tables["PEA23"], tables["PEA25"], files)
    for name, table in tables.items():
        write_parquet(table, folder / f"{name}.parquet")
    return inputs, warnings


def _check_emigrants(emigrants: pd.DataFrame, residents: pd.DataFrame, files: Mapping[str, Path]) -> None:
    both = emigrants.merge(residents, on=["year", "sex", "citizenship"], suffixes=("", "_resident"))
    for row in both[both["value"] > both["value_resident"]].itertuples():
        raise DaonraError(
            f"{files['PEA23']}, year {row.year}, sex {row.sex}, citizenship {row.citizenship}: "
            f"{row.value:,.0f} is more emigrants than people in {files['PEA25'].name}"
        )


def _write_resources(files: Mapping[str, Path], folder: Path) -> tuple[list[Entry], list[str]]:
    inputs, warnings, bundled = [], [], Sources()
    for name, path in resource_paths().items():
        if own := files.get(name):
            table, doubts = read_replacement(own, name)
            write_parquet(table, folder / REPLACED / f"{name}.parquet")
            warnings += [about_table(name, doubt) for doubt in doubts]
            _keep_original(own, folder / ORIGINALS / locate.OWN_TABLES / path.name)
            log.info("Read %s from %s", name, own)
        inputs.append(_entry(name, own) if own else _entry(name, path, origin=bundled.describe(name)))
    return inputs, warnings


def _exported_inputs(mirror: Path | None) -> dict[str, str]:
    """The checksum of each input of the run that this mirror was exported from, if it was."""
    if mirror is None or not (record := mirror / locate.EXPORT_RECORD).exists():
        return {}
    try:
        return {entry["name"]: entry["sha256"] for entry in json.loads(read_text(record))["inputs"]}
    except (KeyError, TypeError, ValueError) as error:
        raise DaonraError(f"{record}: is damaged; delete it to use the mirror without it") from error
