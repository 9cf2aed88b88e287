"""The `daonra` command: Snakemake with this workflow, in the current folder."""

import argparse
import os
import shutil
import sys
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from daonra.config.arguments import as_flag, split_config
from daonra.config.load import load_config
from daonra.core.errors import DaonraError
from daonra.core.paths import ROOT

USAGE = """usage: daonra [Snakemake's options] [targets]
       daonra explain SCENARIO
       daonra init

  daonra --cores 2 results/M1/summary.csv          project the high-migration scenario
  daonra results/M1/summary.csv --config scale=0.02 seeds=1     a quick look
  daonra explain M2 --config scenarios.M2.fertility.tfr=1.8     the assumptions, as they were understood
  daonra init                                      write an editable config into config/

Results go into results/ in the current folder. Without --cores, every core is used.
`snakemake --help` lists the other options."""


def main() -> None:
    try:
        _run(sys.argv[1:])
    except DaonraError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped.")


def _run(arguments: list[str]) -> None:
    others, settings = split_config(arguments)
    if arguments in (["-h"], ["--help"]):
        print(USAGE)
    elif arguments == ["--version"]:
        print(metadata.version("daonra"))
    elif arguments == ["init"]:
        init(Path())
    elif others[:1] == ["explain"]:
        explain(others[1:], settings)
    else:
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
        # The settings go first, and an option after them, so that they cannot swallow a target.
        os.execv(sys.executable, [*snakemake[:3], *as_flag(settings), *snakemake[3:], *others])


def explain(arguments: list[str], settings: dict[str, Any]) -> None:
    parser = argparse.ArgumentParser("daonra explain")
    parser.add_argument("scenario")
    parser.add_argument("--configfile", action="append", default=[], type=Path)
    given = parser.parse_args(arguments)
    lines = import_module("daonra.runtime.explanation").explanation  # too slow to import for every run
    print(*lines(load_config(settings, Path(), given.configfile), given.scenario), sep="\n")


def init(folder: Path) -> None:
    """Copy the config files, leaving alone any that is already there."""
    for source in sorted(path for path in (ROOT / "config").rglob("*") if path.is_file()):
        target = folder / source.relative_to(ROOT)
        if target.exists():
            print(f"Kept {target}, which was already there.")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
            print(f"Wrote {target}")
