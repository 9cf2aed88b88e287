import numpy as np
import pandas as pd
import pytest

from daonra.core.ages import FIVE_YEAR_BANDS
from daonra.core.geography import COUNTIES
from daonra.evaluation.backtest.county_ages import county_age_errors
from daonra.evaluation.backtest.period import Period


def test_errors_of_a_worked_example():
    """Nothing changes between censuses. The model swaps ten people of 20 to 24 between two held-out counties."""
    counted = np.full((len(COUNTIES), len(FIVE_YEAR_BANDS)), 100.0)
    model = counted.copy()
    model[[1, 3], 4] = 110, 90
    people = pd.DataFrame(1800, COUNTIES, [2016, 2022])
    period = Period(
        pd.DataFrame({"county": COUNTIES}, COUNTIES), people, {"model": pd.DataFrame(model, COUNTIES)}
    )
    period.county_ages, period.county_residents = dict.fromkeys((2011, 2016, 2022), counted), model
    errors = county_age_errors([period]).set_index(["counties", "method"]).drop(columns="period")
    assert errors.loc["held_out", "model"].tolist() == pytest.approx([2 / 13 * 10 / 18, 0, 2 / 13 * 5, 0])
    assert errors["age_20_29"]["all", "model"] == pytest.approx(2 / 26 * 5)
    assert errors.loc["choosing", "model"].max() == 0
    assert errors.loc["all"].loc[["constant_share", "model_on_census_night"]].max(axis=None) == pytest.approx(
        0
    )
    # They are given the model's totals, so the ten people are spread over all ages.
    assert errors.loc["all", "own_cohort_ratios"].tolist() == pytest.approx([2 / 26 * 10 / 18] * 4)
