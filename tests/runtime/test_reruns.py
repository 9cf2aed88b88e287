import sqlite3
from contextlib import closing

import pytest

from daonra.config.load import load_config
from daonra.harmonise.bundles import BUNDLES
from daonra.runtime.reruns import bundle_job, plans_job, validation_files


@pytest.mark.parametrize(
    ("change", "stale"),
    [
        ({"synthesis": {"method": "genetic", "comparison_areas": 9}}, set()),
        ({"reference": {"history_to": 2020}}, {"variability"}),
        ({"tables": {"VSA32": __file__}}, {"rates", "variability"}),
        ({"tables": {"education_levels": __file__}}, {"study"}),
    ],
)
def test_a_change_reaches_only_the_bundles_that_read_it(tmp_path, change, stale):
    before, after = load_config({}, tmp_path), load_config(change, tmp_path)
    assert {name for name in BUNDLES if bundle_job(before, name) != bundle_job(after, name)} == stale


@pytest.mark.parametrize("part", ["own.shp", "own.dbf", "own.PRJ", "own.cpg"])
def test_an_edit_to_any_part_of_a_file_is_seen(tmp_path, part):
    for name in ("own.shp", "own.dbf", "own.PRJ"):
        (tmp_path / name).write_text("as it was")
    file = str(tmp_path / "own.shp")
    keys = {"places": {"own": {"file": file}}, "lfs": file, "validation": {"births": file}}
    config = load_config(keys | {"scenarios": {"plan": {"dwellings": {"sites": file}}}}, tmp_path)

    def jobs():
        return [
            plans_job(config, "plan"),
            bundle_job(config, "places"),
            bundle_job(config, "seed"),
            *validation_files(config, "births"),
        ]

    before = jobs()
    (tmp_path / "own.qml").write_text("a style")
    assert jobs() == before
    (tmp_path / part).write_text("as edited")
    assert len(before) == 4 and not set(jobs()) & set(before)


def test_an_edit_to_an_open_geopackage_is_seen(tmp_path):
    config = load_config(
        {"scenarios": {"plan": {"dwellings": {"sites": str(tmp_path / "s.gpkg")}}}}, tmp_path
    )
    with closing(sqlite3.connect(tmp_path / "s.gpkg", isolation_level=None)) as database:
        database.executescript("create table sites(homes); pragma journal_mode=wal")
        before, content = plans_job(config, "plan"), (tmp_path / "s.gpkg").read_bytes()
        database.execute("insert into sites values (100)")
        assert (tmp_path / "s.gpkg").read_bytes() == content and plans_job(config, "plan") != before
