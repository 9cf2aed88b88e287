import pytest

from daonra.report.about import bearable


@pytest.mark.parametrize(
    ("value", "shown"), [(12, 10), (97.6, 100), (1234, 1230), (-56_789, -56_800), (0, 0)]
)
def test_figures_are_rounded_to_what_they_can_bear(value, shown):
    assert bearable(value) == shown
