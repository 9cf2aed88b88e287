import fnmatch
import json

import pytest

from daonra.config.load import load_config
from daonra.harmonise.bundles import BUNDLES
from daonra.runtime.reruns import bundle_job
from daonra.sources.store import Sources
from gathering import build


def test_a_bundle_reads_only_what_it_declares():
    declared = BUNDLES["official"].inputs()
    assert declared == ["PEC19", "cso_projected_population", "dependency_ratios"]
    assert len(build("official", Sources(None, declared), {})["ratios"])
    for name in declared:
        with pytest.raises(LookupError, match=name):
            build("official", Sources(None, set(declared) - {name}), {})


@pytest.mark.parametrize("name", sorted(BUNDLES.keys() - {"origins", "backtest"}))
def test_each_bundle_declares_what_it_reads_of_the_bundled_tables(name, tmp_path):
    recipe = json.loads(bundle_job(load_config({"source": "bundled"}, tmp_path), name))
    assert build(name, Sources(None, recipe["reads"]), recipe["settings"]) or name == "boundaries"
    assert all(
        fnmatch.filter(recipe["reads"], pattern)
        for pattern in BUNDLES[name].reads.split()
        if "@" not in pattern
    )
