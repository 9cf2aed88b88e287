"""Read LibreOffice's .ods, whose cells state their own types."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from daonra.core.errors import DaonraError
from daonra.sources.formats.grid import MAX_CELLS, UNSAVED, Grid, number_text

TABLE, OFFICE, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "style")
)


def read_ods(archive: ZipFile) -> list[Grid]:
    content = fromstring(archive.read("content.xml"))
    hidden = _styles_with(content, f"{TABLE}display", "false")
    struck = _styles_with(content, f"{STYLE}text-line-through-style", "solid")
    return [
        _grid(table, Grid(table.get(f"{TABLE}name", ""), table.get(f"{TABLE}style-name") in hidden), struck)
        for table in content.iterfind(f".//{OFFICE}spreadsheet/{TABLE}table")
    ]


def _styles_with(content: Element, attribute: str, value: str) -> set[str]:
    return {
        style.attrib[f"{STYLE}name"]
        for style in content.iterfind(f".//*[@{attribute}='{value}']/..[@{STYLE}name]")
    }


def _grid(table: Element, grid: Grid, struck: set[str]) -> Grid:
    for columns, element in _repeated(table.iter(f"{TABLE}table-column"), "columns"):
        grid.hidden_columns.update(columns[:16_384] if _is_hidden(element) else ())
    count = 0
    for rows, element in _repeated(table.iter(f"{TABLE}table-row"), "rows"):
        for columns, cell in _repeated(iter(element), "columns"):
            if cell.tag != f"{TABLE}table-cell" or not (text := _text(cell)):
                continue
            if (count := count + len(rows) * len(columns)) > MAX_CELLS:
                raise DaonraError(f"has more than the limit of {MAX_CELLS:,} cells")
            down, across = (int(cell.get(f"{TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            for row, column in ((row, column) for row in rows for column in columns):
                grid.put(row, column, text)
                if down * across > 1:
                    grid.merged.append((range(row, row + down), range(column, column + across)))
                if cell.get(f"{TABLE}style-name") in struck:
                    grid.struck.add((row, column))
                if _is_hidden(element):
                    grid.hidden_rows.add(row)
    return grid


def _repeated(elements: Iterator[Element], way: str) -> Iterator[tuple[range, Element]]:
    covered = range(1)
    for element in elements:
        covered = range(covered.stop, covered.stop + int(element.get(f"{TABLE}number-{way}-repeated", 1)))
        yield covered, element


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _text(cell: Element) -> str:
    for space in cell.iterfind(".//{*}s"):
        space.text = " "
    lines = ["".join(line.itertext()) for line in cell.findall("{*}p")]
    kind, shown = cell.get(f"{OFFICE}value-type"), " ".join(lines)
    if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
        number_format = (
            "%" if kind == "percentage" else '"%"' if "%" in shown else "0" * len(shown) * shown.isdigit()
        )
        return number_text(float(cell.attrib[f"{OFFICE}value"]), number_format)
    if kind == "date":
        return cell.attrib[f"{OFFICE}date-value"][:10]
    formula = cell.get(f"{TABLE}formula")
    return "=" + formula.partition("=")[2] + UNSAVED if formula and not (kind or lines) else shown
