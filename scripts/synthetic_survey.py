from typing import Any

from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.harmonise.survey_sample import as_survey_file
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    write_csv(as_survey_file(Bundle(snakemake.input.seed)["synthetic_survey"]), snakemake.output[0])
