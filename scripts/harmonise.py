import json
import pkgutil

from daonra.io.bundles import write_bundle
from daonra.runtime.jobs import job
from daonra.sources.store import Sources

with job(snakemake.log[0]):
    recipe = json.loads(snakemake.params.job)
    build = pkgutil.resolve_name(recipe["function"])
    sources = Sources(snakemake.input.sources, recipe["reads"], recipe["census"], recipe["history"])
    write_bundle(build(sources, recipe["settings"]), snakemake.output[0])
