from typing import Any

from daonra.analysis.cohort import project_scenario
from daonra.analysis.labour import assumption_table, change_table, labour_table, project_labour
from daonra.bundle import open_bundles
from daonra.config.labour import Labour
from daonra.config.scenario import Scenario
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    scenario, bundles = Scenario.model_validate_json(snakemake.params.scenario), open_bundles(snakemake.input)
    projection = project_scenario(bundles, scenario, snakemake.params.end_year)
    force = project_labour(projection, bundles["labour"], Labour.model_validate_json(snakemake.params.labour))
    write_csv(assumption_table(force), snakemake.output.assumptions)
    write_csv(change_table(force), snakemake.output.change)
    write_csv(labour_table(force), snakemake.output.labour_force)
