from pathlib import Path
from typing import Any

import pandas as pd

from daonra.evaluation.backtest.ages import age_tables
from daonra.evaluation.backtest.period import read_period
from daonra.evaluation.backtest.scores import by_size, coverage, fit_ranges, forecasts, summary
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    runs = list(map(Path, snakemake.input.runs))
    periods = [read_period(Path(bundle), runs) for bundle in snakemake.input.outcomes]
    totals = [forecasts(period) for period in periods]
    tables = age_tables(periods) | {"areas": pd.concat(totals), "by_size": by_size(totals)}
    if snakemake.output.get("coverage"):
        ranges = fit_ranges(periods)
        tables |= {"area_error_ranges": ranges, "coverage": coverage(ranges, totals)}
    for name, table in (tables | {"summary": summary(totals)}).items():
        write_csv(table, snakemake.output[name])
