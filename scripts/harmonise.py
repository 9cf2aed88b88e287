import importlib
import json
from typing import Any

from daonra.bundle import digest, write_bundle
from daonra.files import atomic
from daonra.jobs import job
from daonra.sources.store import Sources

snakemake: Any

with job(snakemake.log[0]):
    module = importlib.import_module(f"daonra.harmonise.{snakemake.wildcards.bundle}")
    tables = module.build(Sources(snakemake.input.sources), json.loads(snakemake.params.settings))
    write_bundle(tables, snakemake.output.tables)
    with atomic(snakemake.output.digest) as draft:
        draft.write_text(digest(tables) + "\n")
