from daonra.harmonise.seed.survey_sample import as_survey_file
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csv(as_survey_file(Bundle(snakemake.input.seed)["synthetic_survey"]), snakemake.output[0])
