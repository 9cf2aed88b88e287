"""Unfold JSON-stat and PX files into sheets with one row a value, like PxStat's own CSV."""

import json
import math
import re
from pathlib import Path
from typing import Any

import pandas as pd

from daonra.core.errors import DaonraError
from daonra.io.text import read_text
from daonra.sources.formats.grid import MAX_CELLS, cell_text
from daonra.sources.formats.pages import tidy
from daonra.sources.formats.sheet import Sheet
from daonra.sources.formats.tabular import IsHeader, opening, read_sheet

Dimension = tuple[str, list[str]]
_PX_STATEMENT = re.compile(
    r'\s*([A-Za-z-]+)(\[\w+\])?(?:\(((?:"[^"]*"|[^")])*)\))?\s*=((?:"[^"]*"|[^";])*+);'
)


def read_cube(path: Path, is_header: IsHeader) -> Sheet:
    """A PxStat table in whichever form the file has, whatever its name ends in."""
    start = opening(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith((b"{", b"[")):
        return _read_json_stat(path)
    if re.match(rb"(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|DECIMALS|MATRIX)\s*=", start, re.IGNORECASE):
        return _read_px(path)
    return read_sheet(path, is_header)


def load_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise DaonraError(f"{path}, {place}: is cut off or not JSON ({error.msg})") from error
    except RecursionError as error:
        raise DaonraError(f"{path}: is nested too deeply to be data") from error


def _read_json_stat(path: Path) -> Sheet:
    from pyjstat import pyjstat  # slow to import, and every job imports this module

    document = load_json(path)
    try:
        # Version 1 wraps the dataset in a bundle, and PxStat's JSON-RPC wraps either in a result.
        document = document.get("result", document)
        (dataset,) = [document] if "dimension" in document else document.values()
        shape = dataset if "id" in dataset else dataset["dimension"]
        dimensions, units = [], {}
        for id_, size in zip(shape["id"], shape["size"], strict=True):
            described = dataset["dimension"][id_]
            categories = pyjstat.get_dim_label(dataset, id_)
            name, labels = described.get("label") or id_, list(map(str, categories["label"]))
            if len(labels) != int(size):
                raise DaonraError(f"{path}: {name} has {len(labels)} categories, but `size` promises {size}")
            for code, label in zip(categories["id"], labels, strict=True):
                if unit := described["category"].get("unit", {}).get(code):
                    units[label] = str(unit.get("label") or unit.get("base") or "")
            dimensions.append((str(name), labels))
        _check_size(path, dimensions)
        values = pyjstat.get_values(dataset) if dataset["value"] != [] else []
        return _unfold(path, dimensions, list(map(cell_text, values)), units, dataset.get("updated"))
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        raise DaonraError(f"{path}: is JSON, but not one JSON-stat dataset") from error


def _read_px(path: Path) -> Sheet:
    # The CHARSET line is ignored: the CSO's files state it wrongly.
    head, *data = re.split(r"(?:^|(?<=;))\s*DATA\s*=", read_text(path), maxsplit=1, flags=re.MULTILINE)
    statements = {}
    position = 0
    while found := _PX_STATEMENT.match(head, position):
        position = found.end()
        if not found[2]:  # the file's main language
            statements[found[1].upper(), *_px_strings(found[3] or "")] = _px_strings(found[4])
    if not data or head[position:].strip():
        line = head.count("\n", 0, len(head) - len(head[position:].lstrip())) + 1
        raise DaonraError(f"{path}, line {line}: is cut off or not a PX statement")
    names = statements.get(("STUB",), []) + statements.get(("HEADING",), [])
    if not names or not all(("VALUES", name) in statements for name in names):
        raise DaonraError(f"{path}: does not list the VALUES of each STUB and HEADING")
    dimensions = [(name, statements["VALUES", name]) for name in names]
    units = {
        label[1]: "".join(unit) for label, unit in statements.items() if label[0] == "UNITS" and label[1:]
    }
    if not units and not any(name.lower() == "statistic" for name in names):
        contents = "".join(statements.get(("CONTENTS",), []))
        dimensions.append(("Contents", [contents]))
        units = {contents: "".join(statements.get(("UNITS",), []))}
    _check_size(path, dimensions)
    values = [value.strip('"') for value in re.findall(r'"[^"]*"|[^\s,;]+', data[0])]
    values = [value + "0" if re.fullmatch(r"-?\d+\.\d{3}", value) else value for value in values]
    return _unfold(path, dimensions, values, units, "".join(statements.get(("LAST-UPDATED",), [])))


def _px_strings(text: str) -> list[str]:
    """The items of a PX list. A long item is written as several quoted pieces with no comma between."""
    return ["".join(re.findall(r'"([^"]*)"', item)) for item in re.findall(r'(?:"[^"]*"\s*)+', text)]


def _check_size(path: Path, dimensions: list[Dimension]) -> None:
    if math.prod(len(labels) for _, labels in dimensions) * len(dimensions) > MAX_CELLS:
        raise DaonraError(f"{path}: has more than the limit of {MAX_CELLS:,} cells")


def _unfold(
    path: Path, dimensions: list[Dimension], values: list[str], units: dict[str, str], release: object
) -> Sheet:
    promised = math.prod(len(labels) for _, labels in dimensions)
    if len(values) != promised:
        raise DaonraError(f"{path}: has {len(values):,} values, but its size promises {promised:,}")
    levels = {tidy(name): list(map(tidy, labels)) for name, labels in dimensions}
    if len(levels) != len(dimensions):
        raise DaonraError(f"{path}: two of its dimensions have the same name")
    cells = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(index=False)
    units = {tidy(label): unit for label, unit in units.items()}
    if measured := next((name for name, labels in levels.items() if set(labels) <= set(units)), None):
        cells["UNIT"] = cells[measured].map(units)
    cells = cells.assign(VALUE=values).astype(object).set_axis(range(1, promised + 1))
    return Sheet(str(path), cells, release=str(release) if release else None, row_word="value")
