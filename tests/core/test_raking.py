import logging

import numpy as np
import pytest

from daonra.core.raking import rake, rake_within


def test_groups_are_raked_as_axes_are_and_a_missing_target_is_free():
    table, rows, columns = np.array([[1.0, 2], [3, 1]]), np.array([5.0, 5]), np.array([6.0, 4])
    by_axes = rake(table, [((0,), rows), ((1,), columns)], "a table")
    row, column = np.indices(table.shape)
    np.testing.assert_allclose(rake(table, [(row, rows), (column, columns)], "a table"), by_axes)
    np.testing.assert_allclose(by_axes[0, 0] * by_axes[1, 1] / by_axes[0, 1] / by_axes[1, 0], 1 / 6)
    np.testing.assert_allclose(rake(table, [(row, np.array([6, np.nan]))], "a table"), [[2, 4], [3, 1]])


def test_a_fit_says_when_it_has_not_converged(caplog):
    caplog.set_level(logging.INFO, "daonra")
    margins = [((0,), np.array([3.0, 1])), ((1,), np.array([1.0, 3]))]
    rake(np.ones((2, 2)), margins, "a full table")
    assert not caplog.messages
    rake(np.eye(2), margins, "a diagonal")
    assert caplog.messages == [
        "Raking a diagonal has not converged: after 100 rounds a margin is 100.0% off."
    ]


def test_bounds_hold_and_are_said_to_leave_a_gap(caplog):
    caplog.set_level(logging.INFO, "daonra")
    capped = rake(np.array([1.0, 9]), [(np.zeros(2, int), np.array([1.5]))], "chances", most=1)
    assert capped == pytest.approx([0.5, 1]) and not caplog.messages
    table, factors = rake_within(np.ones(2), [((0,), np.array([10.0, 1.5]))], "weights", 5, widest=2)
    assert table.tolist() == factors.tolist() == [2, 1.5] and "weights has not converged" in caplog.text
