"""What a clone says about itself before it is installed."""

import runpy
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from pipeline import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
obstacle = runpy.run_path(ROOT / "packaging/preflight.py")["obstacle"]


@pytest.mark.parametrize(
    ("machine", "said"),
    [
        (((3, 10), "Linux x86_64", "2.36", True), "Python 3.11 or later"),
        (((3, 12), "Linux x86_64", "2.17", True), "glibc 2.28 or later"),
        (((3, 14), "Linux x86_64", "2.36", False), "`immutables` has no wheel"),
        (((3, 14), "Darwin x86_64", "", True), "Intel Mac"),
        (((3, 14), "Linux x86_64", "2.28", True), None),
        (((3, 13), "Darwin x86_64", "", False), None),
    ],
)
def test_a_machine_without_wheels_is_told_so(machine, said):
    assert said in obstacle(*machine) if said else obstacle(*machine) is None


@pytest.mark.parametrize(("processor", "is_old"), [("x86_64", True), ("arm64", False)])
def test_only_an_intel_mac_gets_the_last_numba_made_for_it(processor, is_old):
    mac = {"sys_platform": "darwin", "platform_machine": processor}
    pins = map(Requirement, (ROOT / "requirements.txt").read_text().splitlines())
    (numba,) = (pin for pin in pins if pin.name == "numba" and pin.marker.evaluate(mac))
    assert ("0.62.1" in numba.specifier) == is_old


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    assert [citation[key] for key in ("title", "version", "license")] == [
        PROJECT[key] for key in ("name", "version", "license")
    ]
