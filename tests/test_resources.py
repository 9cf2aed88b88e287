import csv

import pytest

from daonra.core.paths import PACKAGE, RESOURCES

FOLDERS = [path for path in sorted(RESOURCES.iterdir()) if path.is_dir() and path.name != "downloads"]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
def test_every_table_has_a_source(folder):
    with (folder / "SOURCES.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert sorted(row["file"] for row in rows) == sorted(
        p.name for p in folder.iterdir() if p.name != "SOURCES.csv"
    )
    assert all(row["description"] and row["publisher"] for row in rows)


def test_names_are_unique_and_the_code_reads_each():
    names = [path.stem for folder in FOLDERS for path in folder.iterdir() if path.name != "SOURCES.csv"]
    assert len(names) == len(set(names))
    code = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    built_from_parts = ("county_migration_", "within_county_movers_age", "between_county_movers_age")
    stems = [name.removesuffix("_results") for name in names if not name.startswith(built_from_parts)]
    assert [stem for stem in stems if stem not in code] == []
