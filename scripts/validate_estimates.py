from pathlib import Path

from daonra.evaluation.validation import against_estimates, both_engines
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job
from daonra.sources.cso.pxstat import read_pxstat

with job(snakemake.log[0]):
    results = both_engines(open_bundles(snakemake.input), snakemake.params.scenarios, snakemake.input.means)
    published, _ = read_pxstat("PEA08", Path(snakemake.input.published))
    write_csv(against_estimates(results, published), snakemake.output[0])
