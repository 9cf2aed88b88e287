import json
import shutil

import pytest
import yaml

from conftest import _made_once
from pipeline import ROOT, rules_run, snakemake, write_config
from standin import serve


class Project:
    """A working folder in which M1 has run."""

    def __init__(self, folder):
        self.folder, self.results, self.root = folder, folder / "results", ROOT

    def configure(self, **changes):
        config = yaml.safe_load((self.folder / "config/config.yaml").read_bytes())
        write_config(self.folder, **config | changes)

    def call(self, *arguments, **options):
        return snakemake(self.folder, *arguments, root=self.root, **options)

    def run(self, *arguments, **options):
        """The rules whose jobs ran, in alphabetical order."""
        return sorted(rules_run(self.call("results/M1/summary.csv", *arguments, **options)))

    def times(self, pattern):
        found = {path: path.stat().st_mtime_ns for path in self.results.glob(pattern)}
        assert found
        return found

    def provenance(self):
        return json.loads((self.results / "M1/provenance.json").read_bytes())


@pytest.fixture(scope="session")
def downloaded(tmp_path_factory, standin_mirror):
    """The smallest whole run, on two cores, from a loopback server that has since stopped. Do not change it."""

    def make(folder):
        with serve(standin_mirror) as cso:
            write_config(folder, **cso.config, scale=0.002, seeds=2, end_year=2024)
            (folder / "printed.txt").write_text(snakemake(folder, "results/M1/summary.csv").stdout)

    return Project(_made_once(tmp_path_factory, "shared download", make))


@pytest.fixture
def project(downloaded, tmp_path):
    """A copy of that run."""
    return Project(shutil.copytree(downloaded.folder, tmp_path / "mo thionscadal (cóip)"))
