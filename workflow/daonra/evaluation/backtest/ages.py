"""How well the simulation and three simple rules foresee each zone's ages, and whether places keep their character."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.core.ages import FIVE_YEAR_BANDS, by_band, spread
from daonra.core.categories import AGES
from daonra.core.raking import normalised, share
from daonra.evaluation.backtest.period import CHOOSING_COUNTIES, Period
from daonra.harmonise.census.cells import SAPS_STARTS

BLEND = 0.7  # the weight of cohort ratios against constant shares
PARENTS = slice(20, 45)  # the ages in proportion to which the cohort ratios place children not yet born
AGE_COLUMNS = ["period", "area_id", "age_from", "actual", "model", "cohort_ratios"]
SCORE_COLUMNS = ["period", "counties", "method", "median", "weighted", "areas"]
CHARACTER_COLUMNS = ["period", "age_from", "method", "spread", "place", "cohort"]


def age_forecasts(period: Period) -> dict[str, np.ndarray]:
    """Zone × five-year band, by method and as counted. Every method is given the State's true number in each band."""
    assert period.ages is not None
    before, after = (spread(table.to_numpy(float), SAPS_STARTS, np.ones(AGES)) for table in period.ages)
    start, actual = by_band(before, FIVE_YEAR_BANDS), by_band(after, FIVE_YEAR_BANDS)
    methods = {name: bands.to_numpy() for name, bands in period.replays.items()}
    methods |= {
        "cohort_ratios": _cohort_ratios(before, after.sum(axis=0), _span(period)),
        "constant_share": start,
    }
    methods = {name: normalised(people, axis=0) * actual.sum(axis=0) for name, people in methods.items()}
    blend = BLEND * methods["cohort_ratios"] + (1 - BLEND) * methods["constant_share"]
    cohorts = by_band(_older(before, _span(period)), FIVE_YEAR_BANDS)
    return {"actual": actual, **methods, "blend": blend, "start": start, "cohorts": cohorts}


def _span(period: Period) -> int:
    return period.years[-1] - period.years[-2]


def _older(people: np.ndarray, years: int) -> np.ndarray:
    """The same people so many years on. Those of the open last group stay in it."""
    older = np.zeros_like(people)
    older[:, years:] = people[:, :-years]
    older[:, -1] += people[:, -years:].sum(axis=1)
    return older


def _cohort_ratios(before: np.ndarray, state: np.ndarray, years: int) -> np.ndarray:
    """Hamilton and Perry's method with the State's ratios: each cohort changes in every zone as in the State."""
    people = normalised(_older(before, years), axis=0) * state
    people[:, :years] = normalised(people[:, PARENTS].sum(axis=1))[:, None] * state[:years]
    return by_band(people, FIVE_YEAR_BANDS)


def age_tables(periods: Sequence[Period]) -> dict[str, pd.DataFrame]:
    """`ages`, `age_summary` and `character`, for the periods whose censuses both publish the zones' ages."""
    forecasts, scores, character = [pd.DataFrame(columns=AGE_COLUMNS)], [], []
    for period in (each for each in periods if each.ages):
        people = age_forecasts(period)
        start, cohorts = people.pop("start"), people.pop("cohorts")
        cells = pd.MultiIndex.from_product(
            [[period.name], period.places.index, FIVE_YEAR_BANDS], names=AGE_COLUMNS[:3]
        )
        table = pd.DataFrame({name: values.ravel() for name, values in people.items()}, cells).reset_index()
        forecasts.append(table.filter(list(dict.fromkeys([*AGE_COLUMNS, *table]))))

        choosing, size = (
            period.places["county"].isin(CHOOSING_COUNTIES).to_numpy(),
            people["actual"].sum(axis=1),
        )
        for counties, among in {"all": size > 0, "choosing": choosing, "held_out": ~choosing}.items():
            for name in [name for name in people if name != "actual" and (among & (size > 0)).any()]:
                errors = (
                    100 * share(np.abs(people[name] - people["actual"]).sum(axis=1), size)[among & (size > 0)]
                )
                weighted = np.average(errors, weights=size[among & (size > 0)])
                scores.append((period.name, counties, name, np.median(errors), weighted, len(errors)))
        for name, later in {"start": start, **people}.items():
            character += [
                (period.name, band, name, *row) for band, row in _character(later, start, cohorts, size)
            ]
    return {
        "ages": pd.concat(forecasts[1:] or forecasts, ignore_index=True),
        "age_summary": pd.DataFrame(scores, columns=SCORE_COLUMNS),
        "character": pd.DataFrame(character, columns=CHARACTER_COLUMNS),
    }


def _character(
    later: np.ndarray, start: np.ndarray, cohorts: np.ndarray, size: np.ndarray
) -> list[tuple[int, tuple[float, float, float]]]:
    """For each band, with zones weighted by their people: the spread of its share, and what that share follows.

    The spread is a standard deviation, in percentage points. `place` and `cohort` are the coefficients of the share
    on the zone's earlier share of the same ages, and of the same people. Each share is taken against the State's.
    """
    weights = normalised(size)
    shares = [normalised(people, axis=1) for people in (later, start, cohorts)]
    means = [weights @ each for each in shares]
    relative = [
        share(each - mean, mean) * np.sqrt(weights)[:, None] for each, mean in zip(shares, means, strict=True)
    ]
    rows = []
    for at, band in enumerate(FIVE_YEAR_BANDS):
        outcome, *earlier = (each[:, at] for each in relative)
        place, cohort = np.linalg.lstsq(np.column_stack(earlier), outcome)[0]
        deviation = 100 * means[0][at] * np.linalg.norm(outcome)
        rows.append((band, (deviation, place, cohort if cohorts[:, at].any() else np.nan)))
    return rows
