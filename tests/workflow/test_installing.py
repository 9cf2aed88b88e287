"""What a clone says about itself before it is installed."""

import re
import runpy
import shutil
import subprocess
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


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.parametrize(
    ("r", "extra", "works", "fails"),
    [("4.2.2", "mipfp", "3.5.17", "3.6.7"), ("4.6.0", "mipfp-new-r", "3.6.7", "3.5.17")],
)
def test_each_r_gets_an_rpy2_that_works_with_it(r, extra, works, fails):
    (choice,) = re.findall(r"^RPY2 = (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)
    program = f'getRversion <- function() numeric_version("{r}"); {choice}'
    by_make = subprocess.run(["Rscript", "-e", program], capture_output=True, text=True, check=True).stdout
    for pin in map(Requirement, [by_make, *PROJECT["optional-dependencies"][extra]]):
        assert works in pin.specifier and fails not in pin.specifier
    assert "rpy2" not in (ROOT / "requirements.txt").read_text()  # which constrains what `make` installs


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    assert [citation[key] for key in ("title", "version", "license")] == [
        PROJECT[key] for key in ("name", "version", "license")
    ]
