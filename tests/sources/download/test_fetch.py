"""Each fault of a server ends in recovery, or in one line that names the table and the cause."""

import gzip
import hashlib
import re

import pytest

from daonra.config.catalogue import catalogue
from daonra.config.sources import DownloadSettings
from daonra.core.errors import DaonraError
from daonra.sources.download.fetch import is_permitted
from daonra.sources.download.folder import fetch, opened
from sources.forms import revise

PEA15, COUNTIES = catalogue()["PEA15"], catalogue()["saps_authority"]
FAULTS = [
    (403, "HTTP 403 Forbidden", 1),
    (404, "HTTP 404 Not Found", 1),
    (429, "HTTP 429 Too Many Requests", 3),
    (503, "HTTP 503 Service Unavailable", 3),
    ("drop", "no connection", 3),
    ("stall", "the server stalled", 3),
    ("cut", "the answer was cut off", 3),
    ("cut_unannounced", "is cut off or not JSON", 3),
    ("html", "the answer is a web page", 3),
    ("short", "has 99 values, but its size promises 104", 3),
    (b"", "the answer is empty", 3),
    ("endless", r"over the limit of 0\.2 MB", 1),
    ("drip", r"took over 0\.6 s", 2),
]


@pytest.fixture
def download(cso, tmp_path):
    def download(source=PEA15, **settings):
        with opened(tmp_path / "downloads") as held:
            if fetched := fetch(source, held, DownloadSettings(**cso.config["download"] | settings)):
                held.keep(source, fetched)
        return held

    return download


def limits(fault):
    short = {"stall": {"timeout_seconds": 0.4}, "drip": {"max_seconds": 0.6}}
    return {"max_megabytes": 0.2} | short.get(fault, {})


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("fault", "cause", "tries"), FAULTS)
def test_a_lasting_fault_is_named_and_the_last_good_copy_kept(fault, cause, tries, cso, download):
    folder = download().folder
    before = contents(folder)
    revise(cso.folder / "PEA15.json", 1)
    cso.fail("PEA15", fault)
    with pytest.raises(
        DaonraError, match=rf"^PEA15 \(.*could not be downloaded: ws.cso.ie: .*{cause}[^\n]*$"
    ):
        download(**limits(fault))
    assert contents(folder) == before
    assert len(cso.requests) == 1 + tries


@pytest.mark.parametrize("fault", [fault for fault, _, tries in FAULTS if tries == 3])
def test_a_passing_fault_is_survived(fault, cso, download):
    cso.fail("PEA15", fault, times=1)
    assert download(**limits(fault)).paths()["PEA15"].read_bytes() == (cso.folder / "PEA15.json").read_bytes()


def test_the_default_waits_outlast_the_csos_throttle(cso, download, monkeypatch):
    waits, usual = [], DownloadSettings()
    monkeypatch.setattr("tenacity.nap.time.sleep", waits.append)
    cso.fail("PEA15", 429, times=5)
    download(attempts=usual.attempts, wait_seconds=usual.wait_seconds)
    assert waits == [6, 12, 24, 48, 96] and sum(waits) > 180


@pytest.mark.parametrize(
    "pending", [202, *(b'{"status": "%b"}' % word for word in (b"Pending", b"InProgress", b"ExportingData"))]
)
def test_a_file_that_is_being_made_is_waited_for(pending, cso, download, monkeypatch):
    waits, usual = [], DownloadSettings()
    monkeypatch.setattr("tenacity.nap.time.sleep", waits.append)
    cso.fail("geojson", pending, times=5)
    held = download(catalogue()["boundaries"], attempts=usual.attempts, wait_seconds=usual.wait_seconds)
    assert held.holds("boundaries") and sum(waits) > 120


@pytest.mark.parametrize("fault", ["drop", 404, 503, "html", "cut_unannounced"])
def test_a_dead_primary_gives_way_to_the_archive(fault, cso, download):
    cso.fail("www.cso.ie", fault)
    assert "raw.githubusercontent.com" in download(COUNTIES).files["saps_authority"]["origin"]
    assert len(cso.requests) == 2


def test_an_archive_must_have_its_checksum(cso, download):
    cso.fail("www.cso.ie", 404)
    with pytest.raises(
        DaonraError, match=r"www.cso.ie: HTTP 404.*githubusercontent.com: its checksum is not"
    ):
        download(COUNTIES, verify_checksums=True)
    data = (cso.folder / COUNTIES.file).read_bytes()
    blob = hashlib.sha1(f"blob {len(data)}\0".encode() + data).hexdigest()
    pinned = COUNTIES.model_copy(update={"addresses": (COUNTIES.addresses[1]._replace(git_blob=blob),)})
    assert download(pinned, verify_checksums=True).holds("saps_authority")


def test_an_archive_does_not_replace_the_publishers_copy(cso, download):
    download(COUNTIES)
    cso.fail("www.cso.ie", 503)
    with pytest.raises(DaonraError, match="HTTP 503"):
        download(COUNTIES)
    assert not any("github" in path for path in cso.requests)


def test_an_announced_size_over_the_limit_is_refused(download):
    with pytest.raises(DaonraError, match=re.escape("limit of 0.001 MB (download.max_megabytes)")):
        download(max_megabytes=0.001)


def test_the_limit_counts_decompressed_bytes(cso, download):
    data = (cso.folder / "PEA15.json").read_bytes() + b" " * 10**6
    cso.headers["Content-Encoding"] = "gzip"
    cso.fail("PEA15", gzip.compress(data))
    with pytest.raises(DaonraError, match="over the limit"):
        download(max_megabytes=0.5)
    assert download().paths()["PEA15"].read_bytes() == data


def test_redirects_are_followed_but_not_for_ever(cso, download):
    cso.fail("ReadDataset", "/moved/PEA15.json")
    assert download().holds("PEA15")
    cso.fail("moved", "/moved/PEA15.json")
    with pytest.raises(DaonraError, match="redirects without end"):
        download()


def test_offline_stops_every_request_that_is_not_for_this_machine(cso, download, monkeypatch):
    """The `loopback_only` mock stands behind the guard, and would fail this test before anything was sent."""
    with pytest.raises(DaonraError, match="DAONRA_OFFLINE is set"):
        download(server="http://elsewhere.invalid")
    cso.fail("PEA15", "//elsewhere.invalid/PEA15.json")
    with pytest.raises(DaonraError, match="DAONRA_OFFLINE is set"):
        download()
    urls = [address.url for source in catalogue().values() for address in source.addresses]
    assert not any(map(is_permitted, urls))
    monkeypatch.setenv("DAONRA_OFFLINE", "0")
    assert all(map(is_permitted, urls))
