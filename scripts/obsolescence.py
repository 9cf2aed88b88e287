from typing import Any

from daonra.analysis.housing import estimated_obsolescence
from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    write_csv(estimated_obsolescence(Bundle(snakemake.input.housing)), snakemake.output[0], decimals=6)
