from daonra.config.scenario import Scenario
from daonra.evaluation.backtest.replay import replay
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_parquet
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    scenario, seed = Scenario.model_validate_json(snakemake.params.scenario), int(snakemake.wildcards.seed)
    write_parquet(
        replay(snakemake.input.population, open_bundles(snakemake.input), scenario, seed), snakemake.output[0]
    )
