import json
from pathlib import Path
from typing import Any

from daonra.runtime.jobs import job
from daonra.runtime.provenance import versions
from daonra.runtime.superseded import begin

snakemake: Any

with job(snakemake.log[0]):
    digests = {
        name.removesuffix("_digest"): Path(path).read_text(encoding="utf-8").strip()
        for name, path in snakemake.input.items()
        if name.endswith("_digest")
    }
    made_from = json.loads(snakemake.params.made_from) | {"bundles": digests, "versions": versions()}
    begin(Path(snakemake.output[0]), made_from)
