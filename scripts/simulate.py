from pathlib import Path
from typing import Any

from daonra.jobs import job
from daonra.report.progress import year_progress
from daonra.simulation.counts import write_counts
from daonra.simulation.job import start_simulation

snakemake: Any

with job(snakemake.log[0]):
    save = {int(Path(path).stem.rpartition("_")[2]): path for path in snakemake.output.get("people") or []}
    wants_counts = bool(snakemake.output.get("counts"))
    last_year = snakemake.params.end_year if wants_counts else max(*save, 2023)
    simulation = start_simulation(
        snakemake.input, snakemake.params.scenario, last_year, int(snakemake.wildcards.seed)
    )
    label = f"{snakemake.wildcards.scenario} seed {snakemake.wildcards.seed}"
    counts = simulation.finish(save, year_progress(label, simulation.run.year, last_year))
    if wants_counts:
        write_counts(
            counts, simulation.run.places.areas["area_id"].tolist(), Path(snakemake.output.counts[0]).parent
        )
