from pathlib import Path

from daonra.config.sources import SourceSettings
from daonra.runtime.jobs import job
from daonra.runtime.manifest import gather
from daonra.sources.download.folder import Downloads

with job(snakemake.log[0]):
    held = Downloads.read(Path(snakemake.input[0])) if snakemake.input else None
    gather(SourceSettings.model_validate_json(snakemake.params.settings), held, Path(snakemake.output[0]))
