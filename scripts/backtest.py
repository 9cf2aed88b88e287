from daonra.evaluation.backtest.tables import backtest_tables
from daonra.io.tables import write_csvs
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csvs(backtest_tables(snakemake.input.outcomes, snakemake.input.runs), snakemake.output)
