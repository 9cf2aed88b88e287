from pathlib import Path

from daonra.config.sources import SourceSettings
from daonra.runtime.jobs import job
from daonra.runtime.progress import show
from daonra.sources.download.fallback import settle

with job(snakemake.log[0]):
    settings = SourceSettings(source=snakemake.params.source, download=snakemake.params.download)
    settle(settings, Path(snakemake.output[0]).parent, show)
