"""Copy daonra's own files into a working folder, for its user to edit. No file that is there is overwritten."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

from daonra.config.catalogue import replaceable, resource_paths
from daonra.config.load import SCENARIOS_FILE
from daonra.core.errors import DaonraError, unknown
from daonra.core.paths import ROOT
from daonra.io.atomic import atomic
from daonra.sources.schemas import SCHEMAS

# The built-in scenarios are not copied, or a later release's calibration would not reach the folder.
OWN_SCENARIOS = b"""\
# Your own scenarios, and changes to the built-in ones. `daonra explain M1` prints a scenario's values.
scenarios:
  M1: {}  # only the keys that you change go here
"""


def init(folder: Path) -> Iterator[str]:
    for source in sorted(path for path in (ROOT / "config").rglob("*") if path.is_file()):
        name = source.relative_to(ROOT)
        yield _copy(OWN_SCENARIOS if name == SCENARIOS_FILE else source.read_bytes(), folder / name)


def bundled_tables() -> list[str]:
    return [name for name in resource_paths() if name in replaceable()]


def copy_tables(folder: Path, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        if name not in bundled_tables():
            raise DaonraError(unknown("table", name, bundled_tables()))
        source, target = resource_paths()[name], folder / "tables" / f"{name}.csv"
        yield _copy(source.read_bytes(), target)
        with source.with_name("SOURCES.csv").open(encoding="utf-8") as file:
            about = next(row for row in csv.DictReader(file) if row["file"] == source.name)
        yield f"{about['description']}\nSource: {about['publisher']}; {about['table_or_url']}"
        for column, measure in SCHEMAS[name].measures.items():
            yield "  {}: {}, from {:g} to {:g}".format(column, measure.unit, *measure.possible)
        yield f"To use it, add to config/config.yaml:\n\ntables:\n  {name}: {target}\n"


def _copy(content: bytes, target: Path) -> str:
    if target.exists():
        return f"Kept {target}, which was already there."
    with atomic(target) as draft:
        draft.write_bytes(content)
    return f"Wrote {target}"
