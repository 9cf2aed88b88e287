import re

import pytest
import yaml

from daonra.sources.store import Sources
from layers import Model
from pipeline import ROOT


@pytest.mark.parametrize(
    ("page", "result"),
    [
        ("planner/housing-demand", "housing"),
        ("demographer/economy", "housing"),
        ("demographer/labour-force", "labour"),
    ],
)
def test_the_scenario_in_the_docs_runs_and_differs_from_its_parent(page, result):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    config = yaml.safe_load(re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1])
    model = Model(Sources(), **config, end_year=2030)
    own, parent = (model.config.scenario(name) for name in (*config["scenarios"], "M2"))
    if result == "labour":
        assert model.labour(own).active[-1, 0].sum() > model.labour(parent).active[-1, 0].sum() + 5_000
    else:
        assert (model.housing(own)["demand"] - model.housing(parent)["demand"]).abs().max() > 100
