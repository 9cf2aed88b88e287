import pandas as pd

from daonra.io.tables import write_csv
from daonra.report.figures.methods import draw_comparison
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    comparison = pd.concat(map(pd.read_csv, snakemake.input.summaries), ignore_index=True)
    fits = dict(zip(comparison["method"], map(pd.read_csv, snakemake.input.fits), strict=True))
    draw_comparison(comparison, fits, snakemake.output.figure)
    write_csv(comparison, snakemake.output.table, decimals=6)
