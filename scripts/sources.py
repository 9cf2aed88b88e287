import json
from typing import Any

from daonra.jobs import job
from daonra.sources.collect import collect

snakemake: Any

with job(snakemake.log[0]):
    collect(json.loads(snakemake.params.settings), snakemake.output[0])
