"""Read the variables of a survey file as text. No error quotes the file's rows."""

import csv
from collections.abc import Collection
from itertools import islice
from pathlib import Path

import pandas as pd

from daonra.core.errors import DaonraError
from daonra.io.text import read_text
from daonra.sources.formats.tabular import splitter

TEXT_ENDINGS = (".csv", ".tsv", ".tab", ".txt")
READERS = {
    ".dta": "read_dta",
    ".sav": "read_sav",
    ".zsav": "read_sav",
    ".por": "read_por",
    ".sas7bdat": "read_sas7bdat",
    ".xpt": "read_xport",
}
MISSING = ("", ".", "NA", "NAN", "#NULL!")


def read_survey_file(path: Path, wanted: Collection[str]) -> pd.DataFrame:
    """Those of the wanted variables that the file has, under upper-case names. A missing value is empty."""
    wanted = {name.strip().upper() for name in wanted}
    if not path.is_file():
        raise DaonraError(f"{path}: there is no such survey file")
    if path.suffix.lower() in TEXT_ENDINGS:
        frame = _from_text(path, wanted)
    elif path.suffix.lower() in READERS:
        frame = _from_package(path, wanted)
    else:
        raise DaonraError(f"{path}: a survey file must end in one of {', '.join([*TEXT_ENDINGS, *READERS])}")
    frame.columns = [name.strip().upper() for name in frame.columns]
    if frame.columns.has_duplicates:
        raise DaonraError(f"{path}: variable {frame.columns[frame.columns.duplicated()][0]} occurs twice")
    for name in frame:
        text = frame[name].astype(str).fillna("").str.strip()
        frame[name] = text.mask(text.str.upper().isin(MISSING), "")
    return frame


def _from_package(path: Path, wanted: set[str]) -> pd.DataFrame:
    import pyreadstat  # slow to import, and most runs have no survey

    read = getattr(pyreadstat, READERS[path.suffix.lower()])
    for encoding in (None, "WINDOWS-1252"):  # older files do not declare theirs
        options = {} if encoding is None or path.suffix.lower() == ".por" else {"encoding": encoding}
        try:
            names = read(str(path), metadataonly=True, **options)[1].column_names
            columns = [name for name in names if name.upper() in wanted]
            return read(str(path), usecols=columns, **options)[0][columns]
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError):
            continue
    raise DaonraError(f"{path}: cannot be read as a {path.suffix} file; is it cut off, or of another kind?")


def _from_text(path: Path, wanted: set[str]) -> pd.DataFrame:
    split, _, first = splitter(read_text(path), lambda cell: cell.strip().upper() in wanted)
    reader = split()
    try:
        header: list[str] = next(islice(reader, first, None), [])
        rows = []
        while header and not header[-1].strip():
            header.pop()
        kept = [place for place, name in enumerate(header) if name.strip().upper() in wanted]
        for cells in reader if kept else ():
            if not "".join(cells).strip():
                continue
            if len(cells) < len(header) or "".join(cells[len(header) :]).strip():
                raise DaonraError(
                    f"{path}: line {reader.line_num} has {len(cells)} values, not {len(header)}"
                )
            rows.append([cells[place] for place in kept])
    except csv.Error:
        raise DaonraError(f"{path}: line {reader.line_num} is not CSV; is a quote left open?") from None
    return pd.DataFrame(rows, columns=[header[place] for place in kept], dtype=str)
