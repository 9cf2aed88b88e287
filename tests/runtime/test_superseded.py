import pytest

from daonra.core.errors import DaonraError
from daonra.io.atomic import write_json
from daonra.runtime.superseded import begin, check_same


def test_a_queued_job_refuses_a_config_that_was_edited_meanwhile(tmp_path):
    begin(record := tmp_path / "M1/runs/made_from.json", {"end_year": 2057, "code": "a"})
    check_same(record, '{"end_year": 2057}')
    with pytest.raises(DaonraError, match="`end_year` changed while the job was waiting"):
        check_same(record, '{"end_year": 2040}')


def test_new_runs_withdraw_their_comparisons_alone(tmp_path):
    for name in ("M1_vs_M2", "M2_vs_M1_paths"):
        write_json("", tmp_path / "comparisons" / name / "summary.csv")
    begin(tmp_path / "M1/runs/made_from.json", {})
    assert [path.parent.name for path in tmp_path.glob("comparisons/*/summary.csv")] == ["M2_vs_M1_paths"]


def test_all_that_rested_on_the_earlier_runs_is_set_aside(tmp_path):
    stale = {"sites.csv", "areas.gpkg", "profiles/Mayo.html", "figures/pyramids.svg"}
    for name in (*stale, "cohort.csv", "figures/housing.png"):
        write_json("", tmp_path / "M1" / name)
    begin(tmp_path / "M1/runs/made_from.json", {}, ["pyramids"])
    aside = tmp_path / "M1/superseded"
    assert {path.relative_to(aside).as_posix() for path in aside.rglob("*.*")} == stale
    assert not any((tmp_path / "M1" / name).exists() for name in stale)
