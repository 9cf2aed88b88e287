import json
from pathlib import Path
from typing import Any

from daonra.analysis.provenance import versions
from daonra.generations import begin
from daonra.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    digests = {
        name.removesuffix("_digest"): Path(path).read_text(encoding="utf-8").strip()
        for name, path in snakemake.input.items()
        if name.endswith("_digest")
    }
    made_from = json.loads(snakemake.params.made_from) | {"bundles": digests, "versions": versions()}
    begin(Path(snakemake.output[0]), made_from)
