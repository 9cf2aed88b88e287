from daonra.evaluation.calibration.building import fit_propensity
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csv(fit_propensity([Bundle(folder) for folder in snakemake.input]), snakemake.output[0], decimals=7)
