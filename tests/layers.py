"""The cohort model and what is laid over it, run in memory on a config."""

from functools import cached_property

import yaml

from daonra.cohort.housing import cohort_demand, housing_table
from daonra.cohort.indicators import cohort_summary
from daonra.cohort.labour import change_table, project_labour
from daonra.cohort.scenario import project_scenario
from daonra.config.load import load_config
from daonra.evaluation.reports import beside
from gathering import build
from pipeline import ROOT

NO_FOLDER = ROOT / "tests"  # has no config of its own


def example(name):
    return yaml.safe_load((ROOT / "config" / "examples" / f"{name}.yaml").read_text(encoding="utf-8"))


def scenario(**assumptions):
    return load_config({"scenarios": {"own": assumptions}}, NO_FOLDER).scenario("own")


class Model:
    def __init__(self, sources, **config):
        self.sources, self.config = sources, load_config(config, NO_FOLDER)
        self.bundles = {name: self.bundle(name) for name in ("residents", "rates")}

    def bundle(self, name):
        return build(name, self.sources, self.config.model_dump())

    @cached_property
    def labour_bundle(self):
        return self.bundle("labour")

    @cached_property
    def housing_bundle(self):
        return self.bundle("housing")

    def project(self, chosen, end_year=None):
        return project_scenario(self.bundles, chosen, end_year or self.config.end_year)

    def labour(self, chosen):
        return project_labour(self.project(chosen), self.labour_bundle, chosen.labour)

    def housing(self, chosen):
        demand = cohort_demand(self.project(chosen), self.housing_bundle, chosen.housing)
        return housing_table(demand, self.housing_bundle)

    def beside(self, report):
        published = self.bundle("reports")[report]
        results = {}
        for name in published["scenario"].unique():
            chosen = self.config.scenario(name)
            results[name, "cohort_summary"] = cohort_summary(self.project(chosen))
            results[name, "labour_force_change"] = change_table(self.labour(chosen))
            results[name, "housing"] = self.housing(chosen)
        return beside(published, results)
