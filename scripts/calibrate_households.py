from daonra.config.scenario import Scenario
from daonra.evaluation.calibration.households import fit_household_rates
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    m1 = Scenario.model_validate_json(snakemake.params.scenario)
    rates = fit_household_rates(snakemake.input.population, open_bundles(snakemake.input), m1)
    write_csv(rates, snakemake.output[0], decimals=3)
