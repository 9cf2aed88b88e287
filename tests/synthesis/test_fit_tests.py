import numpy as np
import pytest
from scipy import stats

from daonra.synthesis.fit_tests import statistics


def test_fit_statistics_equal_independent_ones():
    observed, expected = np.array([[30, 50, 20]]), np.array([[20, 50, 30]])
    found = {name: values.item() for name, values in statistics(observed, expected).items()}
    assert found["absolute_error"] == 20
    assert found["rmse"] == pytest.approx(np.sqrt(200 / 3))
    assert found["pearson_r"] == pytest.approx(stats.pearsonr(observed[0], expected[0])[0])
    assert found["chi_square"] == pytest.approx(stats.chisquare(observed[0], expected[0])[0])
    assert found["z_square"] == pytest.approx(0.095**2 / (0.2 * 0.8 / 100) + 0.095**2 / (0.3 * 0.7 / 100))
    assert found["critical_value"] == pytest.approx(7.815, abs=0.001)
    assert not found["fits"]


def test_empty_cells_and_tables_can_be_tested():
    found = statistics(np.array([[0, 0], [9, 0], [7, 2]]), np.array([[0, 0], [9, 0], [9, 0]]))
    assert found["chi_square"].tolist() == pytest.approx([0, 0, 4 / 9 + 4])
    assert found["z_square"][:2].tolist() == [0, 0]
    assert found["fits"].tolist() == [True, True, False]
