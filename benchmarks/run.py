"""Time each stage and life event, and print the tables of docs/speed.md."""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from stages import Workflow, ensemble, main_job, scale, stages

HERE = Path(__file__).resolve().parent
# These run in processes of their own, so that their memory is theirs alone.
SCRIPTS = {"year": "year.py", "ipf": "peer_ipf.py", "neworder": "peer_neworder.py"}
CALLS = {"main": main_job, "stages": stages, "ensemble": ensemble, "scale": scale}
USUAL = ["main", "stages", "year", "ipf", "neworder"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join([*CALLS, *SCRIPTS])}; by default {', '.join(USUAL)}"
    )
    parser.add_argument(
        "--mirror", default=os.environ.get("DAONRA_MIRROR"), help="without one, the workflow's default"
    )
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - {*CALLS, *SCRIPTS}:
        parser.error(f"unknown part {unknown.pop()}")
    print(
        f"{_processor()}, {arguments.cores} cores, Python {platform.python_version()}, load {os.getloadavg()[0]:.1f}"
    )
    with tempfile.TemporaryDirectory(prefix="daonra-benchmark-") as folder:
        workflow = Workflow(Path(folder), arguments.mirror, arguments.cores)
        for part in arguments.parts or USUAL:
            print(f"\n## {part}\n", flush=True)
            if part in CALLS:
                CALLS[part](workflow)
            else:
                workflow.run("results/M1/summary.csv")
                subprocess.run(
                    [sys.executable, HERE / SCRIPTS[part], Path(folder, "results")],
                    env=workflow.env,
                    check=True,
                )


def _processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines() if sys.platform == "linux" else []
    return next(
        (line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine()
    )


if __name__ == "__main__":
    main()
