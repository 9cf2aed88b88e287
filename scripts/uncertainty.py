from daonra.cohort.uncertainty import uncertainty
from daonra.config.scenario import Scenario
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    params, bundles = snakemake.params, open_bundles(snakemake.input)
    table = uncertainty(bundles, Scenario.model_validate_json(params.scenario), params.end_year, params.paths)
    write_csv(table, snakemake.output[0])
