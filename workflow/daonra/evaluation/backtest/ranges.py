"""Fit the 80% ranges to the back-test's errors, and see how often they hold where they were not fitted."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.evaluation.backtest.period import Period
from daonra.evaluation.backtest.scores import SIZE_LABELS
from daonra.outputs.ranges import SIZE_CLASSES, area_ranges, size_class

PLACE_SIZES = (20_000, 75_000)


def widening(periods: Sequence[Period]) -> float:
    """The power of time by which errors grow, from how far a zone's growth in one span repeats in the next."""
    people = max((period.people for period in periods), key=lambda table: table.shape[1]).sort_index(axis=1)
    growth = people.pct_change(axis=1).iloc[:, 1:].rank()
    repeats = np.diag(growth.corr(), 1).mean() if growth.shape[1] > 1 else 0
    # Two spans' errors with correlation r add up to a variance of 2 + 2r times one span's.
    return np.log2(2 + 2 * max(repeats, 0)) / 2


def fit_ranges(forecasts: pd.DataFrame, power: float, sizes: Sequence[int] = SIZE_CLASSES) -> pd.DataFrame:
    """The 10th and 90th percentiles of the model's log error by size, at the longest period's span.

    Each is that of the period in which it was widest: a time of little building says little about one of much.
    """
    forecasts = forecasts[(forecasts["actual"] > 0) & (forecasts["model"] > 0)]
    years = _years(forecasts)
    errors = np.log(forecasts["actual"] / forecasts["model"]) * (years.max() / years) ** power
    size = np.searchsorted(sizes, forecasts["start"], side="right") - 1
    groups = errors.groupby([size, forecasts["period"].to_numpy()])
    limits = groups.quantile([0.1, 0.9]).unstack().groupby(level=0).agg({0.1: "min", 0.9: "max"})
    limits = limits.reindex(range(len(sizes))).ffill().bfill()
    return pd.DataFrame(
        {
            "size_from": sizes,
            "log_low": limits[0.1],
            "log_high": limits[0.9],
            "years": years.max(),
            "power": power,
        }
    )


def fit_place_ranges(forecasts: pd.DataFrame, power: float) -> pd.DataFrame:
    """The same for places larger than most EDs, from the errors of electoral areas and authorities."""
    totals = [
        forecasts.groupby(["period", level])[["start", "actual", "model"]].sum()
        for level in ("lea", "authority")
    ]
    return fit_ranges(pd.concat([table.droplevel(1) for table in totals]).reset_index(), power, PLACE_SIZES)


def coverage(forecasts: pd.DataFrame, power: float) -> pd.DataFrame:
    """The share of zones whose census fell inside a range that was fitted without their county."""
    forecasts = forecasts.reset_index(drop=True)
    inside = pd.Series(False, forecasts.index)
    for county, own in forecasts.groupby("county"):
        ranges = fit_ranges(forecasts[forecasts["county"] != county], power)
        limits = area_ranges(ranges, own["start"].to_numpy(), own["model"].to_numpy(), _years(own))
        inside[own.index] = own["actual"].between(*limits)
    rows = []
    for period, own in forecasts.assign(inside=inside).groupby("period"):
        sizes = own.groupby(size_class(own["start"].to_numpy()))
        groups = {"all": own} | {SIZE_LABELS[size]: part for size, part in sizes}
        rows += [(period, size, len(part), 100 * part["inside"].mean()) for size, part in groups.items()]
    return pd.DataFrame(rows, columns=["period", "size", "areas", "share_covered"])


def _years(forecasts: pd.DataFrame) -> np.ndarray:
    return np.diff(forecasts["period"].str.split("-", expand=True).to_numpy(int))[:, 0]
