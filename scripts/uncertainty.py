import json
from typing import Any

from daonra.cohort.uncertainty import uncertainty
from daonra.config.scenario import Scenario
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    scenario, settings = (
        Scenario.model_validate_json(snakemake.params.scenario),
        json.loads(snakemake.params.settings),
    )
    write_csv(uncertainty(open_bundles(snakemake.input), scenario, **settings), snakemake.output[0])
