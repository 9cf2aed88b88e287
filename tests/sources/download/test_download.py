"""The choice of source, `refresh`, and the downloads that are kept."""

import json
import shutil
import time

import pytest
import requests
from pandas.testing import assert_frame_equal

from daonra.config.catalogue import catalogue
from daonra.config.sources import SourceSettings
from daonra.core.errors import DaonraError
from daonra.runtime.manifest import gather
from daonra.sources.cso.saps import read_lookup
from daonra.sources.download.fallback import settle
from daonra.sources.download.folder import Downloads
from daonra.sources.download.probe import why_unreachable
from daonra.sources.download.refresh import differences, refresh
from daonra.sources.download.retry import REACHABLE, look_again
from daonra.sources.locate import DOWNLOADS
from daonra.sources.store import Sources
from gathering import collect
from sources.forms import revise
from standin import serve


@pytest.fixture(scope="module")
def first_download(standin, tmp_path_factory):
    with serve(standin) as server:
        return settle(SourceSettings(**server.config), tmp_path_factory.mktemp("downloads")).folder


@pytest.fixture
def downloads(first_download, tmp_path):
    return shutil.copytree(first_download, tmp_path / "downloads")


def settings(cso, source="cso"):
    return SourceSettings(**cso.config | {"source": source})


def refreshed(cso, downloads, source="cso"):
    lines = []
    refresh(settings(cso, source), lines.append, downloads, downloads / "no run")
    return "\n".join(lines)


def files_sent(cso):
    return [path for path in cso.sent if "ReadMetadata" not in path]


def current(downloads):
    return Downloads.read(downloads / "current.json")


def test_downloads_give_what_the_mirror_gives_and_are_not_fetched_twice(cso, downloads, parsed, tmp_path):
    manifest = collect(cso.config, tmp_path / "sources", downloads)
    assert cso.requests == []
    assert (manifest["mode"], manifest["geography"], manifest["warnings"]) == ("cso", "ed", [])
    life = next(entry for entry in manifest["inputs"] if entry["name"] == "VSA32")
    assert life["release"] == "2024-01-01T11:00:00Z" and life["origin"].endswith("VSA32/JSON-stat/2.0/en")
    for name in catalogue().keys() - {"boundaries"}:
        assert_frame_equal(Sources(tmp_path / "sources").table(name), parsed.table(name))


def test_refresh_with_nothing_new_downloads_and_touches_nothing(cso, downloads):
    before = (downloads / "current.json").stat().st_mtime_ns
    assert refreshed(cso, downloads) == f"Unchanged: {', '.join(catalogue())}."
    assert files_sent(cso) == [] and (downloads / "current.json").stat().st_mtime_ns == before


def test_refresh_downloads_only_what_changed_and_keeps_the_earlier_copy(cso, downloads, standin):
    earlier = current(downloads).paths()["VSA32"]
    revise(cso.folder / "VSA32.json", 0.01)
    revise(cso.folder / "PEA15.json")
    counties = cso.folder / "SAPS_2022_county_270923.csv"
    counties.write_bytes(counties.read_bytes().replace(b",CW,CW,", b",CW,CW,1"))
    report = refreshed(cso, downloads)
    assert "VSA32 (life tables): 1 value revised in 2016 (release 2025-06-01T11:00:00Z)." in report
    assert "PEA15 (components of population change): re-issued with the same values" in report
    assert "(Census 2022 by local authority): 1 value revised." in report
    assert len(files_sent(cso)) == 3
    assert earlier.read_bytes() == (standin / "VSA32.json").read_bytes()
    assert current(downloads).paths()["VSA32"].read_bytes() == (cso.folder / "VSA32.json").read_bytes()


def test_a_new_year_is_reported(parsed):
    table = parsed.table("PEA15")
    assert differences(table.query("year < 2023"), table) == "2023 added"
    assert differences(table, table[2:]) == "2 rows removed"


def test_without_metadata_the_values_decide(cso, downloads):
    cso.fail("ReadMetadata/PEA1", 403)
    revise(cso.folder / "PEA11.json", updated="2024-01-01T11:00:00Z")
    revise(cso.folder / "PEA15.json", 1)
    report = refreshed(cso, downloads)
    assert "PEA15 (components of population change): 1 value revised in 2023" in report
    assert "PEA11 (" not in report
    assert sum("ReadMetadata/PEA15" in path for path in cso.requests) == 3


def test_one_failure_loses_neither_its_copy_nor_the_other_updates(cso, downloads):
    before = current(downloads).files
    for name in ("VSA32", "PEA15"):
        revise(cso.folder / f"{name}.json", 0.1)
    cso.fail("ReadDataset/VSA32", "short")
    with pytest.raises(DaonraError, match=r"VSA32.*its size promises"):
        refreshed(cso, downloads)
    after = current(downloads)
    assert after.files["VSA32"] == before["VSA32"] and after.files["PEA15"] != before["PEA15"]
    assert after.verified_paths()


def test_a_damaged_download_is_noticed_and_fetched_again(cso, downloads, tmp_path):
    current(downloads).paths()["PEA15"].write_text("{}")
    with pytest.raises(DaonraError, match="was changed or removed since its download"):
        gather(settings(cso), current(downloads), tmp_path / "sources")
    assert "PEA15 (components of population change): downloaded." in refreshed(cso, downloads)
    assert current(downloads).verified_paths()


@pytest.mark.parametrize("fault", ["drop", "html", 407])
def test_auto_falls_back_and_cso_fails_when_nothing_answers(fault, cso, tmp_path):
    cso.fail(".", fault)
    with pytest.raises(DaonraError, match=r"VSA32 \(life tables\).*cannot be reached"):
        settle(settings(cso), tmp_path)
    manifest = collect(settings(cso, "auto"), tmp_path / "sources", tmp_path)
    assert (manifest["mode"], manifest["geography"]) == ("bundled", "authority")
    said = " ".join(manifest["warnings"])
    assert all(
        words in said for words in ("could not be reached", "no Electoral Divisions", "daonra refresh")
    )


def test_offline_auto_is_bundled_without_a_request(tmp_path):
    manifest = collect({"download": {"server": "http://elsewhere.invalid"}}, tmp_path / "sources", tmp_path)
    assert manifest["mode"] == "bundled" and "DAONRA_OFFLINE is set" in manifest["warnings"][0]


def test_auto_keeps_its_choice_until_refresh(cso, tmp_path):
    cso.fail(".", "drop", times=4)
    assert settle(settings(cso, "auto"), tmp_path).choice == "bundled"
    assert "cannot be reached" in refreshed(cso, tmp_path, "auto")
    assert settle(settings(cso, "auto"), tmp_path).choice == "bundled" and len(cso.requests) == 4
    refreshed(cso, tmp_path, "auto")
    assert current(tmp_path).choice == "cso"
    cso.fail(".", "drop")
    with pytest.raises(DaonraError, match="nothing was changed"):
        refreshed(cso, tmp_path, "auto")
    assert settle(settings(cso, "auto"), tmp_path).choice == "cso"


def forget(downloads, *names):
    index = json.loads((downloads / "index.json").read_bytes())
    index["files"] = {name: entry for name, entry in index["files"].items() if name not in names}
    (downloads / "index.json").write_text(json.dumps(index | {"choice": None}))


def test_what_a_run_can_do_without(cso, downloads, tmp_path):
    forget(downloads, "boundaries", "NDQ06")
    cso.fail("geojson|NDQ06", 404)
    with pytest.raises(DaonraError, match=r"NDQ06.*HTTP 404"):
        settle(settings(cso), downloads)
    manifest = collect(settings(cso, "auto"), tmp_path / "sources", downloads)
    assert [warning.split()[0] for warning in manifest["warnings"]] == ["ed_boundaries_2022.geojson", "NDQ06"]
    assert manifest["geography"] == "ed" and Sources(tmp_path / "sources").boundaries() is None


def test_cso_stops_at_a_failure_and_the_next_call_resumes(cso, downloads):
    forget(downloads, "PEA03", "PEA15")
    cso.fail("ReadDataset/PEA15", 503, times=3)
    with pytest.raises(DaonraError, match=r"PEA15.*HTTP 503"):
        settle(settings(cso), downloads)
    assert settle(settings(cso), downloads).choice == "cso"
    assert len(files_sent(cso)) == 2


def test_a_table_that_no_model_reads_never_stops_a_run(cso, downloads):
    forget(downloads, "PEC19")
    cso.fail("PEC19", 404)
    held = settle(settings(cso), downloads)
    assert held.choice == "cso" and list(held.failed) == ["PEC19"]


def test_a_server_that_is_down_is_waited_for_once(cso, downloads):
    forget(downloads, "PEA03", "PEA04", "PEA15")
    cso.fail("ReadDataset", 503)
    assert list(settle(settings(cso, "auto"), downloads).failed) == ["PEA03", "PEA04", "PEA15"]
    assert sum("ReadDataset" in path for path in cso.requests) == 3 + 1 + 1


def test_if_no_file_comes_the_bundled_tables_serve(cso, tmp_path):
    cso.fail(".", 503)
    held = settle(settings(cso, "auto"), tmp_path)
    assert (held.choice, held.reason) == ("bundled", "ws.cso.ie: HTTP 503 Service Unavailable")


def test_the_boundaries_stand_in_for_the_lookup(cso, with_a_past, downloads):
    forget(downloads, "ed_lookup")
    cso.folder = with_a_past / "mirror"
    cso.fail("EDACLookup", 403)
    lookup = read_lookup(settle(settings(cso), downloads).paths()["ed_lookup"])
    assert "geojson" in cso.sent[-1]
    assert_frame_equal(lookup, Sources(with_a_past / "sources").table("ed_lookup"))


def test_the_real_boundaries_give_the_real_lookup(mirror):
    lookup = read_lookup(mirror / "ed_boundaries_2022.geojson")
    assert_frame_equal(lookup, read_lookup(mirror / "EDACLookupFinal.csv"))


def test_with_no_lookup_at_all_the_authorities_serve(cso, downloads, tmp_path):
    forget(downloads, "ed_lookup", "saps_ed")
    cso.fail("EDACLookup|geojson", 403)
    manifest = collect(settings(cso, "auto"), tmp_path / "sources", downloads)
    assert (manifest["mode"], manifest["geography"]) == ("cso", "authority")
    assert "no ED counts" in manifest["warnings"][0] and "HTTP 403" in manifest["warnings"][1]
    assert files_sent(cso) == []


def test_a_later_run_asks_again_for_what_failed(cso, downloads, tmp_path, monkeypatch):
    def later_run():
        cso.requests.clear()
        return look_again(settings(cso), lambda line: None)()

    monkeypatch.chdir(tmp_path)
    forget(downloads := shutil.copytree(downloads, DOWNLOADS), "boundaries", "PEC19")
    cso.fail("geojson", 202, times=6)
    cso.fail("PEC19", 404, times=1)
    assert list(settle(settings(cso), downloads).failed) == ["boundaries", "PEC19"]
    times = {
        path: path.stat().st_mtime_ns for path in [downloads / "current.json", *downloads.glob("in_use/*")]
    }

    def touched():
        return {path.name for path, was in times.items() if path.stat().st_mtime_ns != was}

    assert later_run() == [] and len(cso.requests) == 3 and touched() == set()
    (news,) = later_run()
    assert news.startswith("ed_boundaries_2022.geojson") and touched() == {"current.json", "boundaries"}
    assert later_run() == [] and cso.requests == []  # a 404 is left for a day
    tomorrow = time.time() + 24 * 3600
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert later_run()[0].startswith("PEC19") and current(downloads).failed == {}


def test_slow_is_not_unreachable(cso, monkeypatch):
    send = requests.adapters.HTTPAdapter.send

    def after_100_seconds(adapter, request, timeout, **options):
        if timeout[1] < 100:
            raise requests.ReadTimeout
        clock[0] += 100
        return send(adapter, request, timeout=timeout, **options)

    clock = [0]
    monkeypatch.setattr(
        "daonra.sources.download.fetch.time", type("Clock", (), {"monotonic": lambda: clock[0]})
    )
    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", after_100_seconds)
    assert why_unreachable(SourceSettings(download={"server": cso.url}).download) is None
    assert why_unreachable(settings(cso).download) == "the server stalled for 10 s"


def test_a_later_run_says_that_the_cso_can_be_reached(cso, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("daonra.sources.download.retry.SECONDS_AT_THE_END", 60)
    cso.fail(".", "drop", times=2)
    cso.fail(".", 503, times=2)
    assert settle(auto := settings(cso, "auto"), DOWNLOADS).choice == "bundled"
    assert look_again(auto, pytest.fail)() == []
    assert look_again(auto, pytest.fail)() == [REACHABLE] and current(DOWNLOADS).choice == "bundled"
