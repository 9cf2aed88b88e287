import pkgutil

from daonra.core.cache import cache_folder
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    if not (done := cache_folder() / "engine.done").exists():
        pkgutil.resolve_name("daonra.runtime.precompile:use_every_verb")()  # importing it takes seconds
        done.touch()
