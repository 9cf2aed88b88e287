import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daonra.synthesis.allocation import NoAllocation, allocate


@given(st.integers(0, 10**6), st.integers(0, 60), st.integers(1, 6))
def test_allocation_meets_any_totals_that_can_be_met(key, count, width):
    rng = np.random.default_rng(key)
    kinds, truth = rng.integers(8, size=count), rng.integers(width, size=count)
    weights = rng.random((8, width)) * (rng.random((8, width)) < 0.2)
    weights[kinds, truth] += 10.0 ** rng.integers(-9, 1, size=count)
    totals = np.bincount(truth, minlength=width)
    chosen = allocate(kinds, weights, totals, rng)
    assert np.bincount(chosen, minlength=width).tolist() == totals.tolist()
    assert (weights[kinds, chosen] > 0).all()


def test_allocation_refuses_totals_that_cannot_be_met():
    with pytest.raises(NoAllocation):
        allocate(np.array([0, 0, 1]), np.eye(2), np.array([1, 2]), np.random.default_rng(0))


def test_allocation_is_right_on_average():
    expected = np.array([[0.02, 0.98, 2.0], [0.68, 0.52, 0.8], [0.3, 1.5, 2.2]])
    kinds, rng = np.repeat([0, 1, 2], [3, 2, 4]), np.random.default_rng(0)
    counts = np.zeros((3, 3))
    for _ in range(3000):
        np.add.at(counts, (kinds, allocate(kinds, expected, np.array([1, 3, 5]), rng)), 1 / 3000)
    np.testing.assert_allclose(counts, expected, atol=0.04)
    assert counts[0, 0] < 0.03
