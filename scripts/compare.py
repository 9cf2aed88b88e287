from typing import Any

from daonra.analysis.compare import compare
from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.jobs import job
from daonra.simulation.counts import run_folders

snakemake: Any

with job(snakemake.log[0]):
    first, second = run_folders(snakemake.input.first), run_folders(snakemake.input.second)
    summary, areas = compare(first, second, Bundle(snakemake.input.areas)["areas"])
    write_csv(areas, snakemake.output.areas)
    write_csv(summary, snakemake.output.summary)
