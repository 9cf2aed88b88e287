from typing import Any

import pandas as pd

from daonra.evaluation.backtest.scores import by_size, coverage, fit_ranges, forecasts, summary
from daonra.io.tables import read_parquet, write_csv
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    replays = [read_parquet(path) for path in snakemake.input]
    periods = [forecasts(replayed) for replayed in replays]
    if snakemake.output.get("coverage"):
        ranges = fit_ranges(replays[0])
        write_csv(ranges, snakemake.output.area_error_ranges)
        write_csv(coverage(ranges, periods), snakemake.output.coverage)
    write_csv(pd.concat(periods, ignore_index=True), snakemake.output.areas)
    write_csv(by_size(periods), snakemake.output.by_size)
    write_csv(summary(periods), snakemake.output.summary)
