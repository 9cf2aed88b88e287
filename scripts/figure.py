import pkgutil

from daonra.report.results import Results
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    drawing = snakemake.params.drawing
    results = Results(snakemake.input, snakemake.params.scenarios)
    draw = pkgutil.resolve_name(f"daonra.report.figures.{drawing['function']}")
    draw(results).save(snakemake.output, results.source(drawing["local"]))
