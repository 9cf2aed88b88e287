from pathlib import Path
from typing import Any

import pandas as pd

from daonra.evaluation.backtest.ages import age_tables
from daonra.evaluation.backtest.period import read_period
from daonra.evaluation.backtest.ranges import coverage, fit_place_ranges, fit_ranges, widening
from daonra.evaluation.backtest.scores import by_size, forecasts, has_zones, household_errors, summary
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    runs = list(map(Path, snakemake.input.runs))
    periods = [read_period(Path(bundle), runs) for bundle in snakemake.input.outcomes]
    totals = [forecasts(period) for period in periods]
    tables = age_tables(periods) | {"areas": pd.concat(totals), "by_size": by_size(totals)}
    zones = pd.concat([table for table in totals if has_zones(table)] or totals)
    power = widening(periods)
    tables |= {"area_error_ranges": fit_ranges(zones, power), "coverage": coverage(zones, power)}
    leas = (
        pd.concat([Bundle(folder)["zones"] for folder in snakemake.input.outcomes])
        .groupby("zone")["lea"]
        .first()
    )
    tables["place_error_ranges"] = fit_place_ranges(zones.assign(lea=zones["area_id"].map(leas)), power)
    tables["households"] = household_errors(periods)
    for name, table in (tables | {"summary": summary(totals)}).items():
        write_csv(table, snakemake.output[name])
