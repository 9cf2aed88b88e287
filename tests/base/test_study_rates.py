import numpy as np
import pytest

from base.conftest import STUDY
from daonra.base.study_rates import StudyRates
from daonra.core.categories import Education


def test_targets_follow_the_parents_band_and_then_the_weights():
    table = np.array([[0.5, 0.5, 0], [0, 1, 0], [0, 0.2, 0.8]])
    bands, weights = np.repeat([0, 1, 2], 3), np.array([0, 0, 0, 2, 1, 1, 3, 1, 0])
    own = {
        "levels": STUDY["levels"].assign(band=bands),
        "parent_to_child": STUDY["parent_to_child"].assign(share=table.ravel()),
    }
    shares = StudyRates(STUDY | own).target_chances(weights).round(8)
    assert shares[Education.D] == pytest.approx([0, 0, 0, 0.1, 0.05, 0.05, 0.6, 0.2, 0])
    assert shares[Education.P] == pytest.approx([1 / 6] * 3 + [0.25, 0.125, 0.125, 0, 0, 0])
    assert shares[Education.NA] == pytest.approx(weights / 8)
