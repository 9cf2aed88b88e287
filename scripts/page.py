from daonra.report.page.build import write_page
from daonra.report.results import Results
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    results = Results(snakemake.input, snakemake.params.scenarios)
    write_page(results, snakemake.params.descriptions, snakemake.output[0])
