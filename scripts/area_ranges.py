from pathlib import Path
from typing import Any

from daonra.analysis.ranges import range_table
from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.jobs import job
from daonra.simulation.counts import read_counts

snakemake: Any

with job(snakemake.log[0]):
    mean = read_counts(Path(snakemake.input.mean).parent, ["areas"])
    errors = Bundle(snakemake.input.ranges)["area_errors"]
    write_csv(
        range_table(mean, Bundle(snakemake.input.areas)["areas"], errors), snakemake.output[0], decimals=1
    )
