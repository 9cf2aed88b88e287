"""Run the real workflow in a folder."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]


def write_config(folder, **config):
    (folder / "config").mkdir(parents=True, exist_ok=True)
    (folder / "config" / "config.yaml").write_text(
        yaml.safe_dump(config, allow_unicode=True), encoding="utf-8"
    )


def snakemake(folder, *arguments, cores=2, check=True, root=ROOT):
    """The finished process, with everything that it printed in `stdout`."""
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        root / "Snakefile",
        "--cores",
        str(cores),
        *arguments,
    ]
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert not (check and done.returncode), done.stdout[-6000:]
    return done


def rules_run(done):
    """The rule of each job that finished, in order."""
    return re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", done.stdout)
