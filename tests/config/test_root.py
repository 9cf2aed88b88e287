import pytest

import daonra
from daonra.config.load import load_config
from daonra.harmonise.census.areas import area_table
from daonra.sources.store import Sources


def test_defaults_and_limits_follow_the_census(tmp_path):
    config = load_config({"census": 2016, "checkpoints": 2018, "reference": {"life_table": 2011}}, tmp_path)
    assert (config.cohort.base_year, config.export.years) == (2016, [2016])
    assert (config.reference.fertility, config.reference.life_table) == (2016, 2011)
    for wrong, said in [
        ({"census": 2017}, "unknown census '2017'"),
        ({"end_year": 2022}, "not after the census"),
    ]:
        with pytest.raises(daonra.DaonraError, match=said):
            load_config(wrong, tmp_path)
    with pytest.raises(daonra.DaonraError, match=r"a run from 2016 needs SAPS2016_CTY31\.csv"):
        area_table(Sources(census=2016), "ed")
