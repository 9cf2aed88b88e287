from daonra.report.results import Results
from daonra.report.workbook import write_workbook
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    results = Results(snakemake.input, [snakemake.wildcards.scenario])
    write_workbook(results, snakemake.params.description, snakemake.output[0])
