from daonra.evaluation.reports import beside_esri_2024, read_results
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    published = Bundle(snakemake.input.reports)["esri_2024"]
    write_csv(
        beside_esri_2024(published, read_results(snakemake.input.results)), snakemake.output[0], decimals=0
    )
