"""A workbook's sheets, from Excel of any age or from LibreOffice."""

import io
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any

from daonra.core.errors import DaonraError
from daonra.sources.formats.grid import Grid, date_text, is_date, number_text
from daonra.sources.formats.ods import read_ods
from daonra.sources.formats.xlsx import LAST_DAY, read_xlsx
from daonra.sources.locate import MAX_FILE_BYTES

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# RuntimeError is a zip file with a password or an unknown compression, and SyntaxError is broken XML.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)
_SAVE = "save it as .xlsx or CSV"


def read_workbook(path: Path, start: bytes) -> list[Grid]:
    """An error leaves it to the caller to name the file."""
    try:
        if start.startswith(OLD_EXCEL):
            return _read_xls(path)
        with open_archive(path) as archive:
            names = archive.namelist()
            if "xl/workbook.bin" in names:
                raise DaonraError(f"is a binary Excel workbook (.xlsb); {_SAVE}")
            if any(name.endswith(".iwa") for name in names):
                raise DaonraError("is an Apple Numbers file; export it as Excel or CSV")
            if not is_workbook(archive):
                raise DaonraError("is a zip file; unpack it, and name the table in it")
            return read_ods(archive) if "content.xml" in names else read_xlsx(archive)
    except DAMAGE as error:
        raise DaonraError(f"is damaged or not a workbook; {_SAVE}") from error


def open_archive(path: Path) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(path)
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        archive.close()
        raise DaonraError(f"unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB")
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"[Content_Types].xml", "content.xml", "Index/Document.iwa"} & set(archive.namelist()))


def _read_xls(path: Path) -> list[Grid]:
    import xlrd  # seldom needed

    try:
        book = xlrd.open_workbook(path, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, AssertionError) as error:
        raise DaonraError(f"is protected by a password, damaged or not a workbook; {_SAVE}") from error

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if isinstance(cell.value, str):
            return cell.value
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if is_date(number_format) and 1 <= cell.value <= LAST_DAY:
            return date_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return number_text(float(cell.value), number_format)

    grids = []
    for sheet in book.sheets():
        grid = Grid(sheet.name, bool(sheet.visibility))
        grid.merged = [(range(a + 1, b + 1), range(c + 1, d + 1)) for a, b, c, d in sheet.merged_cells]
        grid.hidden_rows = {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
        grid.hidden_columns = {column + 1 for column, about in sheet.colinfo_map.items() if about.hidden}
        for row, cells in enumerate(sheet.get_rows(), 1):
            for column, cell in enumerate(cells, 1):
                grid.put(row, column, shown := text(cell))
                if shown and book.font_list[book.xf_list[cell.xf_index].font_index].struck_out:
                    grid.struck.add((row, column))
        grids.append(grid)
    return grids
