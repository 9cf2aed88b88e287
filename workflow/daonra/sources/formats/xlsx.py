"""Read an .xlsx workbook in one pass over its XML.

No library gives values, formats, merges, hidden rows and unsaved formulas together. openpyxl's own reader also
refuses strict workbooks and unusual styles, and fills every row out to its last formatted cell.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from daonra.sources.formats.grid import UNSAVED, Grid, date_text, is_date, number_text

LAST_COLUMN, LAST_DAY = 16_384, 2_958_465


@dataclass(frozen=True)
class _Style:
    number_format: str = "General"
    is_struck: bool = False


def read_xlsx(archive: ZipFile) -> list[Grid]:
    return list(_Workbook(archive).grids())


class _Workbook:
    """Tags are matched without their namespaces, which are all that differs in a strict workbook."""

    def __init__(self, archive: ZipFile) -> None:
        import openpyxl.utils.datetime  # slow to import, and seldom needed

        self._utils, self._archive = openpyxl.utils, archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = dict(self._related("").values())["officeDocument"]
        self._book, self._parts = self._xml(main), self._related(main)
        parts = dict(self._parts.values())
        self._strings = [_string(item) for item in self._elements(parts.get("sharedStrings"), "si")]
        self._styles = _styles(self._xml(parts["styles"])) if parts.get("styles") in self._names else {}
        epochs = openpyxl.utils.datetime
        is_1904 = _is_on(self._book.find("{*}workbookPr"), "date1904")
        self._epoch = epochs.MAC_EPOCH if is_1904 else epochs.WINDOWS_EPOCH
        # Programs that cannot calculate store 0 for every formula, and ask Excel to put that right.
        self._is_uncalculated = _is_on(self._book.find("{*}calcPr"), "fullCalcOnLoad")

    def grids(self) -> Iterator[Grid]:
        for sheet in self._book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
            kind, part = self._parts.get(link, ("", ""))
            if kind == "worksheet":
                yield self._grid(
                    Grid(sheet.get("name", ""), sheet.get("state", "visible") != "visible"), part
                )

    def _grid(self, grid: Grid, part: str) -> Grid:
        row = 0
        for element in self._elements(part, "row", "col", "mergeCell"):
            if element.tag.endswith("row"):
                row = int(element.get("r", row + 1))
                self._add_row(grid, row, element)
            elif element.tag.endswith("mergeCell"):
                left, top, right, bottom = self._utils.range_boundaries(element.get("ref"))
                grid.merged.append((range(top, bottom + 1), range(left, right + 1)))
            elif _is_on(element, "hidden"):
                first, last = int(element.attrib["min"]), min(int(element.attrib["max"]), LAST_COLUMN)
                grid.hidden_columns.update(range(first, last + 1))
        return grid

    def _add_row(self, grid: Grid, row: int, element: Element) -> None:
        column = 0
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = self._utils.column_index_from_string(letters) if letters else column + 1
            if len(cell):
                style = self._styles.get(int(cell.get("s", 0))) or _Style()
                grid.put(row, column, self._text(cell, style.number_format))
                if style.is_struck:
                    grid.struck.add((row, column))
        if row in grid.cells and (_is_on(element, "hidden") or element.get("ht") == "0"):
            grid.hidden_rows.add(row)

    def _text(self, cell: Element, number_format: str) -> str:
        kind, parts = cell.get("t", "n"), {part.tag.rpartition("}")[2]: part for part in cell}
        value = (parts["v"].text or "") if "v" in parts else ""
        if "is" in parts:
            return _string(parts["is"])
        is_unsaved = (value == "0" and self._is_uncalculated) or (
            not value and (kind != "str" or "v" not in parts)
        )
        if "f" in parts and is_unsaved:
            return f"={parts['f'].text or '...'}{UNSAVED}"
        if not value or kind in ("str", "e"):
            return value
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        if kind == "d":
            return value[:10]
        if is_date(number_format) and 1 <= float(value) <= LAST_DAY:
            day: datetime = self._utils.datetime.from_excel(float(value), self._epoch)
            return date_text(day)
        return number_text(float(value), number_format)

    def _xml(self, part: str) -> Element:
        return fromstring(self._archive.read(self._names[part]))

    def _elements(self, part: str | None, *tags: str) -> Iterator[Element]:
        if part in self._names:
            with self._archive.open(self._names[part]) as file:
                for _, element in iterparse(file):
                    if element.tag.rpartition("}")[2] in tags:
                        yield element
                        element.clear()

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """Id → the kind and name of each part that this one links to."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/").lower(),
            )
            for link in self._xml(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def _styles(styles: Element) -> dict[int, _Style]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    own = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = BUILTIN_FORMATS | {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in own}
    struck = {
        at
        for at, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if _is_on(font.find("{*}strike"), "val", "1")
    }
    return {
        at: _Style(formats.get(int(style.get("numFmtId", 0)), ""), int(style.get("fontId", 0)) in struck)
        for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }


def _string(item: Element) -> str:
    """Plain or in several fonts, without any phonetic guide. Excel writes a carriage return as _x000D_."""
    text = "".join(piece.text or "" for path in ("{*}t", "{*}r/{*}t") for piece in item.iterfind(path))
    return re.sub("_x(00[0-9A-F]{2})_", lambda code: chr(int(code[1], 16)), text)


def _is_on(element: Element | None, attribute: str, default: str = "") -> bool:
    return element is not None and element.get(attribute, default) in ("1", "true")
