"""How well the simulation and two simple rules foresee each county's ages."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.core.geography import COUNTIES
from daonra.core.raking import normalised, rake, share
from daonra.evaluation.backtest.period import CHOOSING_COUNTIES, Period

# Slices of the five-year bands.
SCORED = {"all_ages": slice(None), "age_0_4": slice(1), "age_20_29": slice(4, 6), "age_55_69": slice(11, 14)}
PARENTS = slice(4, 9)
BAND_YEARS = 5


def county_age_errors(periods: Sequence[Period]) -> pd.DataFrame:
    """The mean county's sum of errors in five-year bands, as a percentage of its people of those ages."""
    rows, choosing = [], np.isin(COUNTIES, CHOOSING_COUNTIES)
    for period in periods:
        if not {*period.years[-2:]} <= period.county_ages.keys():
            continue
        actual = period.county_ages[period.years[-1]]
        for counties, among in {"all": choosing | True, "choosing": choosing, "held_out": ~choosing}.items():
            for method, people in _forecasts(period).items():
                missed = np.abs(normalised(people, axis=0) * actual.sum(axis=0) - actual)
                errors = (
                    share(missed[:, at].sum(axis=1), actual[:, at].sum(axis=1)) for at in SCORED.values()
                )
                rows.append((period.name, counties, method, *(100 * each[among].mean() for each in errors)))
    return pd.DataFrame(rows, columns=["period", "counties", "method", *SCORED])


def _forecasts(period: Period) -> dict[str, np.ndarray]:
    """County × band, by method."""
    (start, end), counted = period.years[-2:], period.county_ages
    by_county = period.replays["model"].groupby(period.places["county"]).sum()
    model = by_county.reindex(list(COUNTIES), fill_value=0).to_numpy()
    methods = {"constant_share": counted[start]}
    if start - BAND_YEARS in counted:
        carried = _own_cohort_ratios(counted[start - BAND_YEARS], counted[start], end - start)
        totals = [
            ((0,), normalised(model.sum(axis=1)) * counted[end].sum()),
            ((1,), counted[end].sum(axis=0)),
        ]
        methods["own_cohort_ratios"] = rake(carried, totals, "counties' cohort ratios")
    methods["model"] = model
    if period.county_residents is not None:
        # The model counts usual residents. The later census and the simple rules count those present.
        methods["model_on_census_night"] = model * share(counted[start], period.county_residents)
    return methods


def _own_cohort_ratios(earlier: np.ndarray, base: np.ndarray, years: int) -> np.ndarray:
    """Hamilton and Perry's method, in steps of five years, with a straight line between the steps."""

    def older(people: np.ndarray) -> np.ndarray:
        return np.column_stack([people[:, :-2], people[:, -2:].sum(axis=1)])

    ratios, children = share(base[:, 1:], older(earlier)), share(base[:, 0], base[:, PARENTS].sum(axis=1))
    whole, part = divmod(years / BAND_YEARS, 1)
    steps = [base]
    for _ in range(int(whole) + 1):
        later = np.column_stack([children, older(steps[-1]) * ratios])
        later[:, 0] *= later[:, PARENTS].sum(axis=1)
        steps.append(later)
    return (1 - part) * steps[-2] + part * steps[-1]
