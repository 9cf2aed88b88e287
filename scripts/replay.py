import json
from typing import Any

from daonra.analysis.backtest.replay import BORROWED, replay
from daonra.bundle import open_bundles
from daonra.config.scenario import Scenario
from daonra.files import write_parquet
from daonra.jobs import job
from daonra.personfile import read_persons

snakemake: Any

with job(snakemake.log[0]):
    donors = read_persons(snakemake.input.donors, ("sex", "age", *BORROWED))
    methods = Scenario.model_validate_json(snakemake.params.scenario)
    start, settings = int(snakemake.wildcards.start), json.loads(snakemake.params.settings)
    write_parquet(
        replay(open_bundles(snakemake.input), donors, methods, start, **settings), snakemake.output[0]
    )
