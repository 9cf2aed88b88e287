import importlib
import json
from typing import Any

from daonra.harmonise.bundles import MODULES
from daonra.io.atomic import atomic
from daonra.io.bundles import digest, write_bundle
from daonra.runtime.jobs import job
from daonra.sources.store import Sources

snakemake: Any

with job(snakemake.log[0]):
    module = importlib.import_module(f"daonra.harmonise.{MODULES[snakemake.wildcards.bundle]}")
    tables = module.build(Sources(snakemake.input.sources), json.loads(snakemake.params.settings))
    write_bundle(tables, snakemake.output.tables)
    with atomic(snakemake.output.digest) as draft:
        draft.write_text(digest(tables) + "\n")
