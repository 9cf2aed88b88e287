from typing import Any

from daonra.jobs import job
from daonra.report.results import Results
from daonra.report.workbook import write_workbook

snakemake: Any

with job(snakemake.log[0]):
    results = Results(snakemake.input, [snakemake.wildcards.scenario])
    write_workbook(results, snakemake.params.description, snakemake.output[0])
