import hashlib
import shutil

import pytest
from pandas.testing import assert_frame_equal
from pydantic import ValidationError

from daonra.config.catalogue import catalogue, resource_paths
from daonra.config.sources import SourceSettings
from daonra.core.errors import DaonraError
from daonra.sources.cso.layouts import LAYOUTS
from daonra.sources.download.refresh import refresh
from daonra.sources.export import export_mirror
from daonra.sources.locate import contents_fingerprint
from daonra.sources.store import Sources
from gathering import collect
from sources.forms import WORKBOOK, revise, save, unfolded
from standin import NOTICE

EDS, LOOKUP = "SAPS_2022_CSOED3270923.csv", "EDACLookupFinal.csv"


@pytest.fixture
def few(standin, tmp_path):
    """A mirror of only the named files."""

    def few(*names):
        (folder := tmp_path / "my mirror").mkdir(exist_ok=True)
        for name in names:
            shutil.copy(standin / name, folder)
        return folder

    return few


def run(tmp_path, mirror=None, to="sources", **settings):
    collect({"mirror": mirror and str(mirror), **settings}, tmp_path / to)
    return Sources(tmp_path / to)


def own_life_table(tmp_path):
    table = Sources().resource("life_table_2016").assign(qx=lambda t: (t["qx"] / 2).round(7))
    return table, {"life_table_2016": str(save(table, tmp_path / "my rates.xlsx", WORKBOOK))}


def test_the_catalogue_is_consistent():
    assert {name for name, source in catalogue().items() if source.kind == "pxstat"} == set(LAYOUTS) - {
        "PEA08"
    }
    assert {name for source in catalogue().values() for name in source.stand_ins} <= set(resource_paths())


def test_the_manifest_accounts_for_every_input(parsed, standin):
    manifest = parsed.manifest
    assert [manifest[key] for key in ("mode", "notice", "geography", "warnings")] == [
        "mirror",
        NOTICE,
        "ed",
        [],
    ]
    inputs = {entry["name"]: entry for entry in manifest["inputs"]}
    assert list(inputs) == [*catalogue(), *resource_paths()]
    assert inputs["PEA11"]["sha256"] == hashlib.sha256((standin / "PEA11.json").read_bytes()).hexdigest()
    assert parsed.describe("saps_ed") == str(standin / EDS)
    assert parsed.describe("life_table_2016") == "resources/vital/life_table_2016.csv"
    assert parsed.boundaries().read_bytes() == (standin / "ed_boundaries_2022.geojson").read_bytes()


def test_bundled(tmp_path, standin):
    sources = run(tmp_path, standin, source="bundled")
    assert (sources.manifest["mode"], sources.manifest["geography"]) == ("bundled", "authority")
    assert sources.table("saps_authority") is None and sources.boundaries() is None
    assert "The mirror was not read" in sources.manifest["warnings"][-1]


def test_a_partial_mirror_says_what_fell_back(few, tmp_path):
    mirror = few("PEA15.json")
    (mirror / "PEA15.json").rename(mirror / "pea15.20250101T1200.JSON")
    (mirror / "VSA 32.csv").touch()
    (mirror / "ed_boundaries_2022.geojson").write_text('{"type": "Feat')
    sources = run(tmp_path, mirror)
    assert sources.table("PEA15") is not None and sources.manifest["geography"] == "authority"
    said = " ".join(sources.manifest["warnings"])
    for words in ("no ED counts", "the mirror lacks: VSA32 (life tables)", "name: VSA 32.csv", "no ED maps"):
        assert words in said


def test_eds_alone_give_the_authorities_too(few, parsed, tmp_path):
    sources = run(tmp_path, few(EDS, LOOKUP), geography="authority")
    assert sources.manifest["geography"] == "authority"
    assert_frame_equal(sources.table("saps_authority"), parsed.table("saps_authority"))


def test_a_bad_mirror_is_refused_and_the_earlier_folder_kept(few, tmp_path):
    before = run(tmp_path, source="bundled").manifest
    for mirror, message in [
        (lambda: tmp_path / "nowhere", "nowhere is not a folder"),
        (few, "holds no source file"),
        (lambda: few(EDS), f"cannot be used without {LOOKUP}"),
        (lambda: shutil.copy(few() / EDS, few() / EDS.replace(".csv", ".xlsx")).parent, "are both saps_ed"),
    ]:
        with pytest.raises(DaonraError, match=message):
            run(tmp_path, mirror())
    assert Sources(tmp_path / "sources").manifest == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["my mirror", "sources"]


def test_more_emigrants_of_a_citizenship_than_residents(few, tmp_path):
    revise((mirror := few("PEA23.json", "PEA25.json")) / "PEA23.json", 400)
    with pytest.raises(
        DaonraError, match=r"PEA23.json, year 2023, sex F, citizenship RW.*more emigrants than"
    ):
        run(tmp_path, mirror)


def test_a_replacement_takes_the_place_of_the_resource_and_of_its_source(few, tmp_path):
    table, tables = own_life_table(tmp_path)
    sources = run(tmp_path, few("VSA32.json"), tables=tables)
    assert_frame_equal(sources.resource("life_table_2016"), table)
    assert sources.describe("life_table_2016") == tables["life_table_2016"]
    assert sources.table("VSA32") is None
    assert "VSA32 (life tables) was not used" in sources.manifest["warnings"][-1]


def test_a_source_can_be_replaced_too(standin, parsed, tmp_path):
    path = save(unfolded(standin / "PEA15.json"), tmp_path / "components.csv")
    sources = run(tmp_path, source="bundled", tables={"PEA15": str(path)})
    assert_frame_equal(sources.table("PEA15"), parsed.table("PEA15"))


def test_unknown_and_absent_replacements(tmp_path):
    with pytest.raises(ValidationError, match="Did you mean 'life_table_2016'"):
        SourceSettings(tables={"life_table": "x.csv"})
    with pytest.raises(DaonraError, match=r"x\.csv: no such file"):
        run(tmp_path, source="bundled", tables={"life_table_2016": "x.csv"})


def test_an_export_reproduces_the_run_after_its_files_have_gone(few, tmp_path):
    mirror = few(EDS, LOOKUP, "PEA15.json", "VSA32.json", "NOTICE.txt", "ed_boundaries_2022.geojson")
    first = run(tmp_path, mirror, tables=own_life_table(tmp_path)[1])
    shutil.rmtree(mirror)
    (tmp_path / "my rates.xlsx").unlink()
    exported = export_mirror(tmp_path / "sources", tmp_path / "mirrors")
    again = run(tmp_path, exported, to="again")

    def parsed_files(name):
        paths = (tmp_path / name).rglob("*.*")
        return {path.name: path.read_bytes() for path in paths if path.name != "manifest.json"}

    assert parsed_files("again") == parsed_files("sources") and "life_table_2016.parquet" in parsed_files(
        "again"
    )
    assert again.manifest["notice"] == first.manifest["notice"] == NOTICE
    assert not any("differ" in warning for warning in again.manifest["warnings"])
    revise(exported / "PEA15.json", 1)
    assert run(tmp_path, exported).manifest["warnings"][-1].endswith("exported from: PEA15.")


def test_an_export_keeps_a_source_that_was_replaced_along_with_its_resource(standin, tmp_path):
    tables = own_life_table(tmp_path)[1] | {"VSA32": str(standin / "VSA32.json")}
    first = run(tmp_path, source="bundled", tables=tables)
    again = run(tmp_path, export_mirror(tmp_path / "sources", tmp_path / "mirrors"), to="again")
    assert_frame_equal(again.table("VSA32"), first.table("VSA32"))


def test_the_fingerprint_follows_content_and_nothing_else(few, tmp_path):
    mirror, tables = few("PEA15.json", "VSA32.json"), own_life_table(tmp_path)[1]
    settings = SourceSettings(mirror=str(mirror), tables=tables)
    seen = [contents_fingerprint(settings)]
    (mirror / "PEA15.json").touch()
    (mirror / "my notes.txt").write_text("notes")
    assert contents_fingerprint(settings) == seen[0]
    for change in (
        lambda: revise(mirror / "PEA15.json"),
        (mirror / "VSA32.json").unlink,
        lambda: few("NOTICE.txt"),
        lambda: (tmp_path / "my rates.xlsx").write_text("other"),
    ):
        change()
        seen.append(contents_fingerprint(settings))
    assert len(set(seen)) == 5


def test_refresh_compares_a_mirror_with_the_last_run(few, tmp_path):
    run(tmp_path, mirror := few("PEA15.json", "PEA24.json", "VSA32.json"))
    revise(mirror / "PEA15.json", 1)
    (few("PEA23.json") / "VSA32.json").unlink()
    lines = []
    refresh(SourceSettings(mirror=str(mirror)), lines.append, tmp_path / "downloads", tmp_path / "sources")
    assert [line.removeprefix(f"{mirror}/") for line in lines[1:]] == [
        "PEA15.json: 1 value revised in 2023.",
        "PEA23.json: new since the last run.",
        "VSA32 (life tables): removed since the last run.",
    ]
