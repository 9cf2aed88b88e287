"""Every table of the back-test."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from daonra.evaluation.backtest.ages import age_tables
from daonra.evaluation.backtest.county_ages import county_age_errors
from daonra.evaluation.backtest.period import read_period
from daonra.evaluation.backtest.ranges import coverage, fit_place_ranges, fit_ranges, widening
from daonra.evaluation.backtest.scores import by_size, forecasts, has_zones, household_errors, summary


def backtest_tables(outcomes: Sequence[str], runs: Sequence[str]) -> dict[str, pd.DataFrame]:
    periods = [read_period(Path(bundle), list(map(Path, runs))) for bundle in outcomes]
    totals, power = [forecasts(period) for period in periods], widening(periods)
    zones = pd.concat([table for table in totals if has_zones(table)] or totals)
    leas = pd.concat([period.places["lea"] for period in periods]).groupby(level=0).first()
    return age_tables(periods) | {
        "areas": pd.concat(totals),
        "by_size": by_size(totals),
        "area_error_ranges": fit_ranges(zones, power),
        "place_error_ranges": fit_place_ranges(zones.assign(lea=zones["area_id"].map(leas)), power),
        "county_ages": county_age_errors(periods),
        "coverage": coverage(zones, power),
        "households": household_errors(periods),
        "summary": summary(totals),
    }
