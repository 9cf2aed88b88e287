from daonra.cohort.housing import cohort_demand, housing_table
from daonra.cohort.scenario import project_scenario
from daonra.config.housing import Housing
from daonra.config.scenario import Scenario
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    scenario, bundles = Scenario.model_validate_json(snakemake.params.scenario), open_bundles(snakemake.input)
    projection = project_scenario(bundles, scenario, snakemake.params.end_year)
    demand = cohort_demand(
        projection, bundles["housing"], Housing.model_validate_json(snakemake.params.housing)
    )
    write_csv(housing_table(demand, bundles["housing"]), snakemake.output[0])
