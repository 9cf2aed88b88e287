from daonra.cohort.indicators import cohort_ages, cohort_summary
from daonra.cohort.scenario import project_scenario
from daonra.config.reference import CohortSettings
from daonra.config.scenario import Scenario
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    scenario = Scenario.model_validate_json(snakemake.params.scenario)
    levels = CohortSettings.model_validate_json(snakemake.params.settings).cohort.levels
    projection = project_scenario(open_bundles(snakemake.input), scenario, snakemake.params.end_year)
    write_csv(cohort_summary(projection), snakemake.output.summary)
    write_csv(cohort_ages(projection, list(levels)), snakemake.output.ages)
