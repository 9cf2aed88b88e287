"""Figures of the eight regions, with the cohort model beside the microsimulation."""

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter

from daonra.core.geography import REGIONS
from daonra.report.official import cso_population
from daonra.report.palette import BLUE, GREEN, INK, MUTED, ORANGE, VERMILION, scenario_colours
from daonra.report.results import Results
from daonra.report.style import COHORT_LINE, CSO_POINT, Sheet, number, over_years

PERIOD = 5  # years, as between censuses
COMPONENTS = {
    "births": ("Births", GREEN),
    "deaths": ("Deaths", VERMILION),
    "net_internal": ("Net moves\nwithin Ireland", ORANGE),
    "net_international": ("Net migration\nfrom abroad", BLUE),
}


def regions(results: Results) -> Sheet:
    sheet = Sheet(
        f"Population by region, {results.scenario}",
        "Thousands of usual residents",
        2,
        4,
        6.4,
        11,
        sharex=True,
    )
    colour = scenario_colours(results.scenarios)[results.scenario]
    every = results.by_region("population")
    relative = (every / every.iloc[0]).to_numpy()
    spare = 0.08 * np.ptp(relative) + 0.002
    for axes, region in zip(sheet.axes, REGIONS, strict=True):
        people = every[region] / 1000
        cohort = results.of(region, "region", "cohort")["population"].reindex(people.index) / 1000
        axes.plot(people, color=colour, linewidth=4, alpha=0.55, label="Microsimulation")
        axes.plot(cohort, label="Cohort model", **COHORT_LINE)
        if len(official := cso_population(results, results.scenario, region)):
            axes.plot(official / 1000, label="CSO regional projection", **CSO_POINT)
        axes.set_ylim(people.iloc[0] * (relative.min() - spare), people.iloc[0] * (relative.max() + spare))
        axes.set_title(region)
        axes.set_title(
            f"{people.iloc[-1] / people.iloc[0] - 1:+.0%}".replace("-", "−"), loc="right", color=MUTED
        )
    over_years(*sheet.axes, ticks=4)
    sheet.key()
    sheet.notes.append(
        "Equal slopes are equal rates of growth. The cohort model applies the same rates to counts, not to people."
    )
    return sheet


def by_period(rows: pd.DataFrame, years: list[int]) -> pd.DataFrame:
    """Yearly means in thousands, indexed by the years of each period. The first year has no flows."""
    rows = rows.assign(net_international=rows["immigrants"] - rows["emigrants"]).reindex(years[1:])
    starts = years[0] + (rows.index - years[1]) // PERIOD * PERIOD
    labels = [f"{start}–{min(start + PERIOD, years[-1]) % 100:02}" for start in starts]
    return rows[list(COMPONENTS)].groupby(np.array(labels)).mean() / 1000


def components(results: Results) -> Sheet:
    sheet = Sheet(
        f"Components of change by region and period, {results.scenario}",
        "Thousands of people a year",
        len(COMPONENTS),
        len(REGIONS),
        8.6,
        13,
        sharex=True,
        sharey="row",
    )
    grid = np.array(sheet.axes, object).reshape(len(COMPONENTS), -1)
    for column, region in zip(grid.T, REGIONS, strict=True):
        simulated, cohort = (
            by_period(results.of(region, "region", table), results.years) for table in ("summary", "cohort")
        )
        column[0].set_title(region)
        for axes, (name, (label, colour)) in zip(column, COMPONENTS.items(), strict=True):
            axes.bar(simulated.index, simulated[name], color=colour, width=0.78)
            axes.plot(
                cohort.index,
                cohort[name],
                "D",
                color=INK,
                markersize=3,
                label="Cohort model (bars are the microsimulation)",
            )
            axes.axhline(0, color=MUTED, linewidth=0.7)
            axes.yaxis.set_major_formatter(FuncFormatter(number))
            axes.tick_params("x", labelrotation=90, labelsize=8)
            if region == REGIONS[0]:
                axes.set_ylabel(label, color=INK, weight="bold")
        column[-1].set_xticks(range(0, len(simulated), -(-len(simulated) // 8)))
    sheet.key()
    return sheet
