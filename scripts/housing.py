from typing import Any

from daonra.analysis.cohort import project_scenario
from daonra.analysis.housing import cohort_demand, housing_table
from daonra.bundle import open_bundles
from daonra.config.housing import Housing
from daonra.config.scenario import Scenario
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    scenario, bundles = Scenario.model_validate_json(snakemake.params.scenario), open_bundles(snakemake.input)
    projection = project_scenario(bundles, scenario, snakemake.params.end_year)
    demand = cohort_demand(
        projection, bundles["housing"], Housing.model_validate_json(snakemake.params.housing)
    )
    write_csv(housing_table(demand, bundles["housing"]), snakemake.output[0])
