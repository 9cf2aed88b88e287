import pytest

from daonra.config.load import load_config
from daonra.runtime.job_resources import megabytes_for, minutes_for


@pytest.mark.parametrize("allowance", [megabytes_for, minutes_for])
@pytest.mark.parametrize("rule", ["simulate", "a_rule_added_later"])
def test_allowances_grow_with_scale_years_and_retries(tmp_path, allowance, rule):
    usual = allowance(rule, load_config({}, tmp_path), 1)
    assert allowance(rule, load_config({}, tmp_path), 3) == 4 * usual
    for more in ({"scale": 5}, {"end_year": 2100}):
        assert allowance(rule, load_config(more, tmp_path), 1) > 1.5 * usual
