"""The `daonra` command: Snakemake with this workflow, in the current folder."""

import argparse
import io
import logging
import os
import sys
import tempfile
from contextlib import redirect_stderr, suppress
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import platformdirs

from daonra.config.arguments import as_flag, split_config
from daonra.config.load import load_config
from daonra.core.errors import DaonraError
from daonra.core.paths import ROOT
from daonra.io.atomic import atomic
from daonra.runtime.jobs import plain_cause

USAGE = """daonra projects every person in Ireland from the census, year by year, and gives the results for towns,
electoral areas, local authorities and your own places. It works in the current folder: it downloads the
CSO's tables once, writes into results/, and makes again only what is out of date.

usage: daonra [TARGET ...] [--config KEY=VALUE ...] [Snakemake's options]

  daonra                            the three main scenarios, the figures and the page, results/report.html
  daonra results/M1/summary.csv     one result, and only what it needs
  daonra targets                    list what can be made
  daonra explain SCENARIO           print a scenario's assumptions as they were understood, and run nothing
  daonra init                       write an editable config into config/
  daonra refresh                    ask the CSO for newer tables

  --config KEY=VALUE ...            change settings for this call; a dot is nesting. For example:
      scale=0.02 seeds=1                a quick look, with one person in 50
      mirror=FOLDER                     use copies of the CSO's files
      scenarios.M2.fertility.tfr=1.8    change an assumption
  --configfile FILE                 read more settings from a file
  --cores N                         use N cores, and not all
  -n, --dry-run                     show what would be made, and why
  -p, --verbose                     show every job, or everything, in place of the progress bar
  --version

Each job's log is in results/logs/. `snakemake --help` lists the other options."""


def main() -> None:
    try:
        _run(sys.argv[1:])
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        sys.exit(130)
    except (DaonraError, OSError) as error:
        sys.exit(f"Error: {plain_cause(error) or error}")


def _run(arguments: list[str]) -> None:
    others, settings = split_config(arguments)
    if {"-h", "--help"} & set(others) or others == ["help"]:
        print(USAGE)
    elif others == ["--version"]:
        print(metadata.version("daonra"))
    elif arguments == ["init"]:
        init(Path())
    elif others[:1] == ["explain"]:
        explain(others[1:], settings)
    else:
        # The settings go first, and an option after them, so that they cannot swallow a target.
        snakemake([*as_flag(settings), "--snakefile", str(ROOT / "Snakefile"), *others])


def snakemake(arguments: list[str]) -> None:
    cli = import_module("snakemake.cli")  # too slow to import for every command
    try:
        # It would name its profile, and put a hundred lines of usage before any complaint.
        with redirect_stderr(io.StringIO()) as said:
            parser, given = cli.parse_args(arguments)
    except SystemExit as stop:
        if not stop.code:
            raise
        complaint = said.getvalue().rpartition("error: ")[2].strip()
        raise DaonraError(f"{complaint}. `daonra --help` lists the usual options.") from None
    except Exception as error:
        raise DaonraError(error) from None
    for file in given.configfile or ():
        if not Path(file).is_file():
            raise DaonraError(f"--configfile {file}: no such file. A target goes before this option")
    _find_a_cache()
    # It says this before the Snakefile can ask it not to.
    logging.getLogger("snakemake.logging").addFilter(
        lambda record: given.verbose or not str(record.msg).startswith("Assuming unrestricted")
    )
    try:
        sys.exit(0 if cli.args_to_api(given, parser) else 1)
    except OSError:
        raise
    except Exception as error:  # of options that do not go together
        raise DaonraError(error) from None


def _find_a_cache() -> None:
    """Snakemake cannot start without a folder for its cache. Compiled code and fonts are kept there too."""
    with suppress(OSError):
        (usual := Path(platformdirs.user_cache_dir("snakemake"))).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=usual):
            return
    own = Path(".snakemake", "cache").resolve()
    os.environ["XDG_CACHE_HOME"] = str(own)
    os.environ.setdefault("MPLCONFIGDIR", str(own / "matplotlib"))


def explain(arguments: list[str], settings: dict[str, Any]) -> None:
    parser = argparse.ArgumentParser("daonra explain")
    parser.add_argument("scenario")
    parser.add_argument("--configfile", action="append", default=[], type=Path)
    given = parser.parse_args(arguments)
    lines = import_module("daonra.runtime.explanation").explanation  # too slow to import for every run
    print(*lines(load_config(settings, Path(), given.configfile), given.scenario, given.configfile), sep="\n")


def init(folder: Path) -> None:
    """Copy the config files, leaving alone any that is already there."""
    for source in sorted(path for path in (ROOT / "config").rglob("*") if path.is_file()):
        target = folder / source.relative_to(ROOT)
        if target.exists():
            print(f"Kept {target}, which was already there.")
        else:
            with atomic(target) as draft:
                draft.write_bytes(source.read_bytes())
            print(f"Wrote {target}")
