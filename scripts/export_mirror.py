import logging
from pathlib import Path

from daonra.runtime.jobs import job
from daonra.sources.export import export_mirror

with job(snakemake.log[0]):
    mirror = export_mirror(Path(snakemake.params.sources), Path(snakemake.params.exports))
    logging.getLogger("daonra").warning(
        "The sources are in %s. Use them with `--config mirror=%s`.", mirror, mirror
    )
