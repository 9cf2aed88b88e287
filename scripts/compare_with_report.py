from typing import Any

from daonra.analysis.reports import beside, read_results
from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    published = Bundle(snakemake.input.reports)[snakemake.wildcards.report]
    write_csv(beside(published, read_results(snakemake.input.results)), snakemake.output[0], decimals=2)
