"""The `daonra` command: Snakemake with this workflow, in the current folder."""

import os
import shutil
import sys
from importlib import metadata
from pathlib import Path

from daonra.core.paths import ROOT

USAGE = """usage: daonra [Snakemake's options] [targets]
       daonra init

  daonra --cores 2 results/M1/summary.csv          project the high-migration scenario
  daonra results/M1/summary.csv --config scale=0.02 seeds=1     a quick look
  daonra init                                      write an editable config into config/

Results go into results/ in the current folder. Without --cores, every core is used.
`snakemake --help` lists the other options."""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in (["-h"], ["--help"]):
        print(USAGE)
    elif arguments == ["--version"]:
        print(metadata.version("daonra"))
    elif arguments == ["init"]:
        init(Path())
    else:
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile"), *arguments]
        os.execv(sys.executable, command)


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
