import pytest

from daonra.config.load import load_config
from daonra.harmonise.bundles import BUNDLES
from daonra.runtime.reruns import bundle_job


@pytest.mark.parametrize(
    ("change", "stale"),
    [
        ({"synthesis": {"method": "genetic", "comparison_areas": 9}}, set()),
        ({"reference": {"history_to": 2020}}, {"variability"}),
        ({"tables": {"VSA32": __file__}}, {"rates", "variability"}),
        ({"tables": {"education_levels": __file__}}, {"study"}),
    ],
)
def test_a_change_reaches_only_the_bundles_that_read_it(tmp_path, change, stale):
    before, after = load_config({}, tmp_path), load_config(change, tmp_path)
    assert {name for name in BUNDLES if bundle_job(before, name) != bundle_job(after, name)} == stale
