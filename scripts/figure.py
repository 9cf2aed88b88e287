import importlib
from typing import Any

from daonra.report.results import Results
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    drawing = snakemake.params.drawing
    results = Results(snakemake.input, snakemake.params.scenarios)
    module = importlib.import_module(f"daonra.report.figures.{drawing['module']}")
    getattr(module, drawing["function"])(results).save(snakemake.output, results.source(drawing["local"]))
