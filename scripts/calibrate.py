from daonra.config.scenario import Scenario
from daonra.evaluation.calibration.fit import calibrate
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csvs
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    m1 = Scenario.model_validate_json(snakemake.params.scenario)
    write_csvs(calibrate(open_bundles(snakemake.input), m1), snakemake.output)
