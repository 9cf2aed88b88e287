"""The rules themselves, in a working folder whose name has a space."""

import json
import os
import subprocess
import sys
import time

import pytest

from daonra.core.paths import ROOT
from daonra.sources.store import Sources
from sources.forms import revise

NOTHING = "Nothing to be done"


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "my run").mkdir()
    return folder


def command(folder, config, *arguments):
    (folder / "test.json").write_text(json.dumps(config))
    options = ["--snakefile", str(ROOT / "Snakefile"), "--cores", "1", "--configfile", "test.json"]
    return [sys.executable, "-m", "snakemake", *arguments, *options]


def snakemake(folder, config, *arguments, fails=False):
    done = subprocess.run(command(folder, config, *arguments), cwd=folder, capture_output=True, text=True)
    assert (done.returncode != 0) == fails, done.stderr
    return done.stdout + done.stderr


def last_qx(folder):
    return Sources(folder / "results/sources").table("VSA32").query("sex == 'F'")["qx"].iloc[-1]


@pytest.mark.long
def test_download_refresh_and_export(cso, folder):
    config = cso.config | {"source": "auto"}
    snakemake(folder, config, "results/sources", "--dry-run")
    assert cso.requests == []

    # Killed in the middle of a file, a download leaves nothing that passes for one.
    cso.fail("ReadDataset/PEA11", "stall", times=1)
    script = f"from gathering import collect; collect({config!r}, 'results/sources')"
    library = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT / "workflow"), str(ROOT / "tests")])}
    with subprocess.Popen([sys.executable, "-c", script], cwd=folder, env=library) as job:
        while job.poll() is None and not any("ReadDataset/PEA11" in path for path in cso.sent):
            time.sleep(0.02)
        job.kill()
    assert not (folder / "resources/downloads/current.json").exists()

    snakemake(folder, config, "results/sources")
    assert sum("ReadDataset/VSA32" in path for path in cso.requests) == 1
    first = last_qx(folder)
    slower = config | {"download": config["download"] | {"timeout_seconds": 99}}
    assert NOTHING in snakemake(folder, slower, "results/sources")

    revise(cso.folder / "VSA32.json", 0.25)
    assert "VSA32 (life tables): 1 value revised in 2016" in snakemake(folder, config, "refresh")
    snakemake(folder, config, "export_mirror")
    snakemake(folder, config, "results/sources")
    assert last_qx(folder) == pytest.approx(first + 0.25)

    (exported,) = (folder / "results/mirrors").iterdir()
    cso.requests.clear()
    config["mirror"] = str(exported)
    snakemake(folder, config, "results/sources")
    assert last_qx(folder) == first and cso.requests == []

    (exported / "VSA32.json").write_text("<html>")
    said = snakemake(folder, config, "results/sources", fails=True)
    assert f"Error: {exported / 'VSA32.json'}: is a web page, not data\n" in said
    assert not (folder / "results/sources").exists()
