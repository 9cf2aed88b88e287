"""The CSO's real files against totals that it has published."""

import pytest

from daonra.config.catalogue import catalogue
from daonra.config.sources import DownloadSettings
from daonra.sources.download.folder import fetch, opened
from daonra.sources.store import Sources
from gathering import collect
from standin import serve


@pytest.fixture(scope="module")
def real(mirror, tmp_path_factory):
    collect({"mirror": str(mirror)}, folder := tmp_path_factory.mktemp("real") / "sources")
    return Sources(folder)


def test_the_real_archive_files_have_their_pinned_checksums(mirror, tmp_path):
    with serve(mirror) as server, opened(tmp_path) as held:
        server.fail("www.cso.ie", 404)
        for name in ("ed_lookup", "saps_authority"):
            fetched = fetch(catalogue()[name], held, DownloadSettings(server=server.url, attempts=1))
            assert fetched.address.sha256 or fetched.address.git_blob


def test_census(real):
    eds = real.table("saps_ed")
    assert (len(eds), eds["T1_1AGETT"].sum()) == (3420, 5_149_139)
    assert real.table("saps_2016")["T1_1AGETT"].sum() == 4_761_865
    by_age = real.table("FY006A").query("sex == 'T' and authority != 'Ireland'").groupby("authority")["value"]
    assert by_age.sum().to_dict() == eds.groupby("authority")["T1_1AGETT"].sum().to_dict()
    assert eds["ed_id"].str.fullmatch(r"\d{6,}(/\d{6,})*").all()


@pytest.mark.parametrize(
    ("name", "rows", "total", "rounding"),
    [
        ("PEA11", "year == 2022 and sex == 'T'", 5_183_966, 0),
        ("PEA04", "year == 2022 and sex == 'T' and region == 'Ireland'", 5_183_966, 900),
        ("PEA25", "year == 2022 and sex == 'T'", 5_183_966, 250),
        ("PEA15", "year == 2022 and component == 'population'", 5_183_966, 50),
        ("PEA03", "year == 2023 and sex == 'T' and flow == 'immigrants'", 141_600, 250),
        ("PEA24", "year == 2023 and sex == 'T'", 141_600, 250),
        ("PEA23", "year == 2023 and sex == 'T'", 64_000, 250),
        ("PEC19", "year == 2057 and sex == 'T' and scenario == 'M1'", 7_005_444, 50),
    ],
)
def test_totals(name, rows, total, rounding, real):
    assert real.table(name).query(rows)["value"].sum() == pytest.approx(total, abs=rounding)
