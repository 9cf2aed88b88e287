"""The one reader of a user's sites and places: a table or a layer, perhaps zipped, under the user's own headers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from daonra.config.own_files import OwnFile
from daonra.core import notation
from daonra.core.errors import DaonraError
from daonra.sources.formats.layers import is_layer, read_layer
from daonra.sources.formats.sheet import Sheet, is_cut_from, key
from daonra.sources.formats.tabular import choose_name, opening, read_sheet
from daonra.sources.formats.workbooks import DAMAGE, ZIP, is_workbook, open_archive

# What a zip file is opened for. A layer's tables are its metadata, and a .dbf alone has lost its .shp.
_PACKED = (
    (".shp", ".gpkg", ".geojson", ".kml", ".gml", ".fgb"),
    (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json"),
)


@dataclass(frozen=True)
class Layout:
    """`headers` has each column under those that it may have. A table needs one column of each group in `needs`."""

    headers: Mapping[str, Sequence[str]]
    needs: Sequence[Sequence[str]]
    stands_for: Callable[[str], str | None] = lambda header: (
        None
    )  # the column, for headers that cannot be listed


@dataclass(frozen=True)
class OwnTable:
    sheet: Sheet
    columns: Mapping[str, str]  # those that it has, and their headers
    shapes: pd.Series | None  # a layer's, in ITM

    def text(self, name: str) -> pd.Series:
        return (
            self.sheet.cells[self.columns[name]]
            if name in self.columns
            else pd.Series("", self.sheet.cells.index, object)
        )

    def needed(self, *names: str) -> str:
        """The header of the first of these."""
        for name in names:
            if name in self.columns:
                return self.columns[name]
        found = ", ".join(self.sheet.cells.columns[:30]) + ", ..." * (self.sheet.cells.shape[1] > 30)
        raise self.sheet.error(
            None,
            None,
            f"has no column {' or '.join(names)}; it has {found}. In the config, name yours under `columns`, "
            "or give every row the same under `values`",
        )

    def warn_of_unread(self, name: str, words: Sequence[str]) -> None:
        """Of headers that hold one of these words, and may be meant for this column."""
        for header in self.sheet.cells.columns.difference(list(self.columns.values())):
            if name not in self.columns and any(key(word) in key(header) for word in words):
                self.sheet.warn(
                    [],
                    header,
                    f"is not read; to use it, name it {name}, or map it under `columns` in the config.",
                )


def read_own(given: OwnFile, layout: Layout) -> OwnTable:
    path = Path(given.file).expanduser()
    with _unpacked(path, given.sheet) as (inner, name):
        try:
            sheet, shapes = _read(inner, name, given, layout)
        except DaonraError as error:
            inside = f"{path}: {inner.name}" if inner != path else str(path)
            raise DaonraError(str(error).replace(str(inner), inside)) from error
    sheet = replace(sheet, origin=str(path), may_be_cut=True)
    columns = {}
    for name, header in given.columns.items():
        columns[name] = sheet.in_use(header) if header in sheet.cells else sheet.column(header)
    # A column that the config has given one meaning does not keep its usual one too.
    free = replace(sheet, cells=sheet.cells.drop(columns=list(set(columns.values()))))
    for name, headers in layout.headers.items():
        if name not in columns and (found := free.find(*headers)):
            columns[name] = found
    for name, value in given.values.items():
        sheet = _filled(sheet, columns.setdefault(name, f"values.{name}"), value)
    return OwnTable(sheet, columns, None if shapes is None else pd.Series(shapes, sheet.cells.index, object))


def _read(path: Path, name: str | None, given: OwnFile, layout: Layout) -> tuple[Sheet, np.ndarray | None]:
    if is_layer(start := opening(path)):
        sheet, shapes = read_layer(path, start, name)
        return sheet, shapes if pd.notna(shapes).any() else None
    if path.suffix.lower() in (".shp", ".gpkg"):
        raise DaonraError(f"{path}: is damaged, or not the kind of file that its name says")
    if path.suffix.lower() in (".dbf", ".shx", ".prj"):
        raise DaonraError(f"{path}: is one part of a shapefile; name {path.stem}.shp, and keep them together")
    known = [(header, each) for each, headers in layout.headers.items() for header in headers]
    known += [(header, each) for each, header in given.columns.items()]
    by_key = {key(header): each for header, each in known}

    def meaning(cell: str) -> str | None:
        cut = (each for header, each in known if is_cut_from(cell, header))
        return by_key.get(key(cell)) or layout.stands_for(cell) or next(cut, None)

    def is_whole(cells: list[str]) -> bool:
        held = {*map(meaning, cells), *given.values}
        return all(held.intersection(group) for group in layout.needs)

    try:
        return read_sheet(path, meaning, name, is_whole), None
    except DaonraError as error:
        wanted = " and ".join(group[0] for group in layout.needs)
        hint = f"columns such as {wanted}. In the config, name yours under `columns`"
        raise DaonraError(str(error).replace("this table's columns", hint)) from error


def _filled(sheet: Sheet, header: str, value: str) -> Sheet:
    cells = sheet.cells[header] if header in sheet.cells else pd.Series("", sheet.cells.index, object)
    if not (cells == "").any():
        sheet.warn([], header, f"has no blanks, so the config's value of {value} is not used.")
    if notation.proven_mark(cells) == "," and notation.proven_mark([value]) == ".":
        value = value.replace(".", ",")
    return replace(sheet, cells=sheet.cells.assign(**{header: cells.mask(cells == "", value)}))


@contextmanager
def _unpacked(path: Path, name: str | None) -> Iterator[tuple[Path, str | None]]:
    """The file itself, or the one that it holds if it is a zip file or KMZ; and the name of its sheet."""
    if not opening(path).startswith(ZIP) or path.suffix.lower() in (".xlsx", ".xlsm", ".ods"):
        yield path, name
        return
    with TemporaryDirectory() as folder:
        try:
            with open_archive(path) as archive:
                if not is_workbook(archive):
                    members = {each: PurePosixPath(each.replace("\\", "/")) for each in archive.namelist()}
                    inner, name = _member([each for each in members.values() if not _is_litter(each)], name)
                    for member, part in members.items():
                        if (
                            part.parent == inner.parent
                            and part.stem.lower() == inner.stem.lower()
                            and part.suffix
                        ):
                            Path(folder, f"{inner.stem}{part.suffix}").write_bytes(archive.read(member))
                    path = Path(folder, inner.name)
        except DaonraError as error:
            raise DaonraError(f"{path}: {error}") from error
        except DAMAGE as error:
            raise DaonraError(f"{path}: is a zip file that is damaged or has a password") from error
        yield path, name


def _is_litter(member: PurePosixPath) -> bool:
    return member.name.startswith((".", "~$")) or "__MACOSX" in member.parts


def _member(members: list[PurePosixPath], name: str | None) -> tuple[PurePosixPath, str | None]:
    layers, tables = ([each for each in members if each.suffix.lower() in endings] for endings in _PACKED)
    if not layers and (orphans := [each for each in members if each.suffix.lower() in (".dbf", ".shx")]):
        raise DaonraError(f"a shapefile is several files, and this one lacks {orphans[0].stem}.shp")
    if not (found := layers or tables):
        raise DaonraError(
            "holds no shapefile, GeoPackage, GeoJSON, KML or table; export one of those from your GIS"
        )
    if len(found) == 1:
        return found[0], None if name and key(name) == key(found[0].stem) else name
    if not name:
        raise DaonraError(
            f"holds {', '.join(each.stem for each in found)}; name one under `sheet` in the config"
        )
    by_name = {each.stem: each for each in found}
    return by_name[choose_name("layer", name, by_name)], None
