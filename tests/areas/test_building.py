import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daonra.areas.building import built_by_area


@given(
    st.lists(st.tuples(st.integers(0, 2), st.floats(1, 1e4), st.floats(-0.02, 0.02)), min_size=1, max_size=30)
)
def test_building_meets_each_total_and_is_never_negative(rows):
    groups, size, lead = map(np.array, zip(*rows, strict=True))
    totals = np.array([0, 5, 500.0])
    built = built_by_area(totals, groups, size, lead)
    assert built.min() >= 0
    assert np.bincount(groups, built, 3) == pytest.approx(totals * np.isin(range(3), groups), abs=1e-6)
