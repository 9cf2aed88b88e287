from pathlib import Path
from typing import Any

from daonra.harmonise.sites import build
from daonra.io.bundles import Bundle, write_bundle
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    areas, boundaries = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.boundaries)
    years = range(snakemake.params.census + 1, snakemake.params.end_year + 1)
    write_bundle(
        build(Path(snakemake.params.file).expanduser(), areas, boundaries, years), snakemake.output[0]
    )
