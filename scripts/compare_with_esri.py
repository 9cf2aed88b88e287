from typing import Any

from daonra.analysis.reports import beside_esri_2024, read_results
from daonra.bundle import Bundle
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    published = Bundle(snakemake.input.reports)["esri_2024"]
    write_csv(
        beside_esri_2024(published, read_results(snakemake.input.results)), snakemake.output[0], decimals=0
    )
