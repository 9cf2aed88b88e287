from daonra.cohort.housing import estimated_obsolescence
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csv(estimated_obsolescence(Bundle(snakemake.input.housing)), snakemake.output[0], decimals=6)
