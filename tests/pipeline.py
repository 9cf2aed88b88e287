"""Run the real workflow in a folder."""

import hashlib
import os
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


def command_for(*arguments, cores=2, root=ROOT):
    options = ["--cores", str(cores)] if cores else []
    return [sys.executable, "-m", "snakemake", "--snakefile", root / "Snakefile", *options, *arguments]


def snakemake(folder, *arguments, cores=2, check=True, root=ROOT):
    """The finished process, with everything that it printed in `stdout`, and Snakemake's own `log`."""
    command = command_for(*arguments, cores=cores, root=root)
    earlier = set(Path(folder).glob(".snakemake/log/*.log"))
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert not (check and done.returncode), done.stdout[-6000:]
    logs = set(Path(folder).glob(".snakemake/log/*.log")) - earlier
    done.log = "".join(path.read_text(encoding="utf-8") for path in logs)
    return done


def rules_run(done):
    """The rule of each job that finished, in order."""
    return re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", done.log)


def results_of(folder, *patterns):
    """A checksum of each result that depends on the data and the config alone."""
    patterns = patterns or ("base/*", "*/*.csv", "*/mean/*", "*/runs/seed_*/*")
    files = {path for pattern in patterns for path in (folder / "results").glob(pattern)}
    return {
        path.relative_to(folder / "results").as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(files)
        if not path.name.startswith(".")
    }


def install_wheel(target):
    """Build the wheel and install it alone into a folder. Returns an environment that has its command."""
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", target]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "--target"]
    subprocess.run([*install, target / "site", *target.glob("*.whl")], check=True, capture_output=True)
    path = os.pathsep.join([str(target / "site" / "bin"), os.environ["PATH"]])
    return os.environ | {"PYTHONPATH": str(target / "site"), "PATH": path}


def daonra(folder, *arguments, installed=None):
    """What the command printed: this clone's, or that of an environment from `install_wheel`."""
    command = ["daonra"] if installed else [sys.executable, "-c", "from daonra.cli import main; main()"]
    environment = installed or os.environ | {"PYTHONPATH": str(ROOT / "workflow")}
    done = subprocess.run([*command, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert not done.returncode, done.stderr[-6000:]
    return done.stdout + done.stderr
