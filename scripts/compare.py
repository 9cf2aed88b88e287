from daonra.io.bundles import Bundle
from daonra.io.run_counts import run_folders
from daonra.io.tables import write_csv
from daonra.outputs.compare import compare
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    first, second = run_folders(snakemake.input.first), run_folders(snakemake.input.second)
    summary, areas = compare(first, second, Bundle(snakemake.input.areas)["areas"])
    write_csv(areas, snakemake.output.areas)
    write_csv(summary, snakemake.output.summary)
