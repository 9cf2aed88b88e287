"""Whole calls of Snakemake: elapsed time, and the memory of the largest process."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from measure import BYTES_A_UNIT, print_table

ROOT = Path(__file__).resolve().parents[1]
HEADER = ("Call", "Seconds", "Peak MB")
SUMMARY = "results/M1/summary.csv"
POPULATION = "results/base/population.parquet"
ONE_RUN = "results/M1/runs/seed_2/areas.parquet"


class Workflow:
    """A working folder with a cache of compiled code of its own, which starts empty."""

    def __init__(self, folder: Path, mirror: str | None, cores: int) -> None:
        self.folder, self._cores = folder, cores
        self._config = [f"mirror={Path(mirror).resolve()}"] if mirror else ["source=auto"]
        library = os.pathsep.join(filter(None, [str(ROOT / "workflow"), os.environ.get("PYTHONPATH")]))
        self.env = os.environ | {"DAONRA_CACHE": str(folder / "compiled"), "PYTHONPATH": library}

    def run(self, *arguments: str, **config: object) -> tuple[float, float]:
        command = [sys.executable, "-m", "snakemake", *arguments, "--snakefile", str(ROOT / "Snakefile")]
        command += [
            "--cores",
            str(self._cores),
            "--config",
            *self._config,
            *(f"{k}={v}" for k, v in config.items()),
        ]
        log = self.folder / "call.log"
        started = time.perf_counter()
        with log.open("w") as output:
            process = subprocess.Popen(command, cwd=self.folder, env=self.env, stdout=output, stderr=output)
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(log.read_text())
        return time.perf_counter() - started, usage.ru_maxrss * BYTES_A_UNIT / 1e6

    def clear(self, *names: str) -> None:
        for name in names:
            shutil.rmtree(self.folder / name, ignore_errors=True)

    def megabytes(self, name: str) -> float:
        return sum(path.stat().st_size for path in (self.folder / name).rglob("*") if path.is_file()) / 1e6


def main_job(workflow: Workflow) -> None:
    workflow.clear("results", "compiled")
    rows = [
        ("Main job, five seeds, compiling as it goes", *workflow.run(SUMMARY)),
        ("Nothing to do", *workflow.run(SUMMARY)),
    ]
    workflow.clear("results")
    print_table(HEADER, [*rows, ("Main job, already compiled", *workflow.run(SUMMARY))])


def stages(workflow: Workflow) -> None:
    workflow.run(SUMMARY)
    workflow.clear("results")
    bundles = ("areas", "census", "seed", "start", "rates", "lifecourse", "residents")
    targets = {
        "Read the sources": ["results/sources"],
        "Harmonise": [f"results/harmonised/{name}" for name in bundles],
        "Synthesise": ["results/base/synthetic.parquet"],
        "Initialise": [POPULATION],
        "Simulate one seed": [ONE_RUN],
        "Simulate one seed and save its people": ["results/M1/runs/seed_1/areas.parquet"],
        "Cohort model": ["results/M1/cohort.csv"],
    }
    rows = [(name, *workflow.run(*paths)) for name, paths in targets.items()]
    workflow.run(SUMMARY)
    print_table(HEADER, [*rows, ("Summarise five seeds", *workflow.run(SUMMARY, "--force"))])


def ensemble(workflow: Workflow) -> None:
    workflow.clear("results")
    rows = [("100 seeds, from the sources", *workflow.run(SUMMARY, seeds=100))]
    disk = workflow.megabytes("results")
    rows += [
        (f"Summarise {seeds} seeds", *workflow.run(SUMMARY, "--force", seeds=seeds)) for seeds in (100, 5)
    ]
    print_table(HEADER, rows)
    print(f"\nresults/ holds {disk:,.0f} MB.")


def scale(workflow: Workflow) -> None:
    workflow.run(ONE_RUN)
    targets = {"Initialise": POPULATION, "Simulate one seed": ONE_RUN}
    one, ten = (
        [workflow.run(target, "--force", scale=size) for target in targets.values()] for size in (1, 10)
    )
    rows = [(name, *a, *b, b[0] / a[0], b[1] / a[1]) for name, a, b in zip(targets, one, ten, strict=True)]
    print_table(
        ("Call", "Seconds at 1", "MB at 1", "Seconds at 10", "MB at 10", "Time ratio", "Memory ratio"), rows
    )
