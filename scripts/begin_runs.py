import json
from pathlib import Path
from typing import Any

from daonra.runtime.jobs import job
from daonra.runtime.provenance import versions
from daonra.runtime.superseded import begin
from daonra.sources.locate import checksum

snakemake: Any

with job(snakemake.log[0]):
    bundles = {name: Path(path) for name, path in snakemake.input.items() if name != "population"}
    digests = {name: checksum(*sorted(folder.glob("*.parquet"))) for name, folder in bundles.items()}
    made_from = json.loads(snakemake.params.made_from) | {"bundles": digests, "versions": versions()}
    begin(Path(snakemake.output[0]), made_from)
