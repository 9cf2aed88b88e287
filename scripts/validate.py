from daonra.evaluation.validation import both_engines, validate
from daonra.io.bundles import open_bundles
from daonra.io.tables import write_csvs
from daonra.runtime.jobs import job
from daonra.sources.cso.projected_events import read_projected

with job(snakemake.log[0]):
    bundles = open_bundles(snakemake.input)
    results = both_engines(bundles, snakemake.params.scenarios, snakemake.input.means)
    births, deaths = (
        read_projected(file, n) if (file := snakemake.input[n]) else None for n in ("births", "deaths")
    )
    write_csvs(validate(results, bundles["official"], births, deaths), snakemake.output)
