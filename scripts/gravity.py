from daonra.cohort.gravity import gravity_table
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csv(gravity_table(Bundle(snakemake.input.gravity)), snakemake.output[0])
