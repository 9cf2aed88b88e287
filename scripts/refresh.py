import logging
from pathlib import Path

from daonra.config.sources import SourceSettings
from daonra.runtime.jobs import job
from daonra.sources.download.refresh import refresh
from daonra.sources.locate import DOWNLOADS

with job(snakemake.log[0]):
    settings = SourceSettings.model_validate_json(snakemake.params.settings)
    refresh(settings, logging.getLogger("daonra").warning, DOWNLOADS, Path(snakemake.params.sources))
