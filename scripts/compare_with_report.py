from daonra.evaluation.reports import beside, beside_esri_2024, read_results
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    report, results = snakemake.wildcards.get("report", "esri_2024"), read_results(snakemake.input.results)
    compared, decimals = (beside_esri_2024, 0) if report == "esri_2024" else (beside, 2)
    write_csv(compared(Bundle(snakemake.input.reports)[report], results), snakemake.output[0], decimals)
