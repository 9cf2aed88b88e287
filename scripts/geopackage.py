from daonra.report.geopackage import write_geopackage
from daonra.report.results import Results
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_geopackage(Results(snakemake.input, [snakemake.wildcards.scenario]), snakemake.output[0])
