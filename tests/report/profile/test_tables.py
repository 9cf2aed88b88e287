import pytest

from daonra.report.profile.tables import sheet_name


@pytest.mark.parametrize(
    ("level", "name"), [("a/b: c", "a b  c"), ("summary", "summary 2"), ("x" * 40, "x" * 31), ("?", "Places")]
)
def test_a_users_level_names_its_sheet_as_far_as_excel_allows(level, name):
    assert sheet_name(level, ["Summary"]) == name
