import json
from typing import Any

from daonra.analysis.uncertainty import uncertainty
from daonra.bundle import open_bundles
from daonra.config.scenario import Scenario
from daonra.files import write_csv
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    scenario, settings = (
        Scenario.model_validate_json(snakemake.params.scenario),
        json.loads(snakemake.params.settings),
    )
    write_csv(uncertainty(open_bundles(snakemake.input), scenario, **settings), snakemake.output[0])
