from pathlib import Path

from daonra.io.bundles import Bundle
from daonra.io.run_counts import read_counts
from daonra.io.tables import write_csv
from daonra.outputs.ranges import range_table
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    mean = read_counts(Path(snakemake.input.mean).parent, ["areas"])
    areas, errors = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.ranges)["area_errors"]
    write_csv(range_table(mean, areas, errors), snakemake.output[0], decimals=1)
