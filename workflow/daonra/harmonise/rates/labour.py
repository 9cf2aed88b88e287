"""The ILO labour force in the cohort model's base year, in the groups that the CSO's projections use.

Each sex and age band has two groups. The first is students at 15-24 and ever-married women from 25; the
second is everyone else, and so all men from 25.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root
from scipy.special import expit, logit

from daonra.config.labour import LABOUR_BANDS, OLDER_BANDS, YOUNG_BANDS
from daonra.core.categories import BASE_YEAR, MAX_AGE, Sex
from daonra.core.errors import DaonraError
from daonra.core.grids import SEXES, grid, long_table
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

SURVEY_BANDS = (15, 20, 25, 35, 45, 55, 60, 65)
SURVEY_BAND = np.searchsorted(SURVEY_BANDS, LABOUR_BANDS, side="right") - 1
TREND_SPAN = 10
APRIL_QUARTER = 2
YOUNG, OLDER = slice(len(YOUNG_BANDS)), slice(len(YOUNG_BANDS), None)


def build(sources: Sources, settings: Settings) -> Tables:
    overall, trend = surveyed(sources, settings["cohort"]["base_year"])
    shares = _first_group_shares(sources)
    first, second = split_rates(overall[:, SURVEY_BAND], shares, _odds_ratios(sources)[:, SURVEY_BAND])
    table = long_table(shares, "first_share", sex=SEXES, age_from=LABOUR_BANDS)
    return {
        "groups": table.assign(
            first_rate=first.ravel(), second_rate=second.ravel(), trend=trend[:, SURVEY_BAND].ravel()
        )
    }


def log_odds(rates: np.ndarray) -> np.ndarray:
    return logit(np.clip(rates, 1e-9, 1 - 1e-9))


def shifted(rates: np.ndarray, shift: np.ndarray) -> np.ndarray:
    """Rates whose log odds have moved, which keeps them between 0 and 1."""
    return expit(log_odds(rates) + shift)


def split_rates(overall: np.ndarray, shares: np.ndarray, odds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two groups' rates that have the given odds ratio and average to the overall rate."""

    def excess(second: np.ndarray, overall: np.ndarray, shares: np.ndarray, shift: np.ndarray) -> np.ndarray:
        return shares * expit(second + shift) + (1 - shares) * expit(second) - overall

    shift = np.log(np.maximum(odds, 1e-9))
    second = find_root(excess, (-50, 50), args=(expit(log_odds(overall)), shares, shift)).x
    return expit(second + shift), expit(second)


def surveyed(sources: Sources, year: int) -> tuple[np.ndarray, np.ndarray]:
    """Sex × survey band: participation in a year, and the yearly change in its log odds up to then."""
    axes: dict[str, Any] = {"sex": SEXES, "age_from": SURVEY_BANDS}
    trend = sources.resource_grid("participation_trends", "log_odds_per_year", **axes)
    rates = _survey_rates(sources)
    complete = rates.groupby("year").size().eq(len(SEXES) * len(SURVEY_BANDS))
    years = [at for at in range(year - TREND_SPAN, year + 1) if complete.get(at, False)]
    if year not in years:
        if year != BASE_YEAR:
            raise DaonraError(
                f"cohort.base_year: the labour force from {year} needs that year's second quarter in the "
                f"table QLF18; the bundled tables are for {BASE_YEAR}"
            )
        return sources.resource_grid(
            "ilo_rates_by_age_sex_2022", "participation_percent", **axes
        ) / 100, trend
    history = grid(rates, "value", sources.describe("QLF18"), year=years, **axes) / 100
    if len(years) > TREND_SPAN / 2:
        trend = np.polyfit(years, log_odds(history).reshape(len(years), -1), 1)[0].reshape(trend.shape)
    return history[-1], trend


def _survey_rates(sources: Sources) -> pd.DataFrame:
    """QLF18's participation rates in the quarter of April, without its totals and overlapping bands."""
    if (table := sources.table("QLF18")) is None:
        return pd.DataFrame({"year": []})
    last_ages = dict(zip(SURVEY_BANDS, [*(age - 1 for age in SURVEY_BANDS[1:]), MAX_AGE], strict=True))
    return table[
        table["statistic"].eq("participation_rate")
        & table["quarter"].eq(APRIL_QUARTER)
        & table["sex"].isin(SEXES)
        & table["age_to"].eq(table["age_from"].map(last_ages))
        & table["value"].notna()
    ]


def _first_group_shares(sources: Sources) -> np.ndarray:
    shares = np.zeros((len(SEXES), len(LABOUR_BANDS)))
    name = "status_education_by_age_sex"
    students = sources.resource(name).query("status == 'S'").groupby(["sex", "age_from"], as_index=False)
    shares[:, YOUNG] = grid(
        students[["share"]].sum(), "share", sources.describe(name), sex=SEXES, age_from=YOUNG_BANDS
    )
    women = sources.resource("marital_status_by_age_sex_2022").query("sex == 'F'")
    band = women["age_from"].clip(upper=OLDER_BANDS[-1])
    married = women["count"].where(women["marital_status"] != "single", 0)
    ever_married = married.groupby(band).sum() / women["count"].groupby(band).sum()
    shares[Sex.F, OLDER] = ever_married[list(OLDER_BANDS)]
    return shares


def _odds_ratios(sources: Sources) -> np.ndarray:
    odds = np.ones((len(SEXES), len(SURVEY_BANDS)))
    name = "participation_odds"
    odds[Sex.F] = sources.resource_grid(name, "odds_ratio", sex=["F"], age_from=SURVEY_BANDS)
    odds[Sex.M, YOUNG] = sources.resource_grid(name, "odds_ratio", sex=["M"], age_from=YOUNG_BANDS)
    return odds
