from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csv(Bundle(snakemake.input.plans)["landed"], snakemake.output[0])
