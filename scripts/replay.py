import json
from typing import Any

from daonra.config.scenario import Scenario
from daonra.evaluation.backtest.replay import BORROWED, replay
from daonra.io.bundles import open_bundles
from daonra.io.person_files import read_persons
from daonra.io.tables import write_parquet
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    donors = read_persons(snakemake.input.donors, ("sex", "age", *BORROWED))
    methods = Scenario.model_validate_json(snakemake.params.scenario)
    start, settings = int(snakemake.wildcards.start), json.loads(snakemake.params.settings)
    write_parquet(
        replay(open_bundles(snakemake.input), donors, methods, start, **settings), snakemake.output[0]
    )
