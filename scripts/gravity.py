from typing import Any

from daonra.analysis.gravity import gravity_table
from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    write_csv(gravity_table(Bundle(snakemake.input.gravity)), snakemake.output[0])
