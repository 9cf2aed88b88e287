"""The model against the CSO's projections, the cohort model and past censuses."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from daonra.core.categories import CSO_SCENARIOS
from daonra.core.geography import STATE
from daonra.report.palette import GREY, MUTED, SKY, scenario_colours
from daonra.report.results import Results
from daonra.report.style import COHORT_LINE, CSO_POINT, Sheet, over_years, say_instead, sideways

COLOURS = scenario_colours(CSO_SCENARIOS)
DASHES = dict(zip(CSO_SCENARIOS, ("-", "--", "-."), strict=True))
FITTED = (
    "Fertility and age profiles were fitted to M1, and yearly migration totals to each scenario. "
    "Agreement with M1 is therefore no independent test, and with M2 and M3 only a partial one."
)
NO_PEC19 = (
    "This run lacks the CSO's projections by age (table PEC19), which come with the downloads or a mirror."
)


def _errors(axes: Axes, rows: pd.DataFrame, title: str, marker: str = "") -> None:
    """A line for each scenario, about zero."""
    marker = "o" if rows["year"].nunique() == 1 else marker
    for name, own in rows.groupby("scenario"):
        axes.plot(
            own["year"],
            own["error_percent"],
            color=COLOURS[name],
            linestyle=DASHES[name],
            marker=marker,
            linewidth=1.6,
            label=name,
        )
    axes.axhline(0, color=MUTED, linewidth=0.8)
    axes.set_title(title)
    over_years(axes, ticks=5)


def _without_data(title: str, units: str, why: str) -> Sheet:
    say_instead((sheet := Sheet(title, units, height=3)).axes[0], why)
    return sheet


def totals(results: Results) -> Sheet:
    rows = results.table("against_ages")
    rows = rows[rows["group"].isin(["total", "broad"])]
    units = "Microsimulation less CSO, percent"
    if rows.empty:
        sheet = Sheet("The State's population against the CSO's projections", units, height=4.8)
        published = results.table("against_totals")
        published = published[published["area"] == STATE]
        if published["year"].nunique() > 1:
            _errors(sheet.axes[0], published, "Published totals", marker="o")
        else:
            say_instead(
                sheet.axes[0], "This run ends before the first projected total that it has of the CSO's."
            )
        sheet.notes.append(NO_PEC19)
    else:
        sheet = Sheet("Population against the CSO's projections", units, 2, 2, 6.6, sharex=True, sharey=True)
        groups = rows.groupby([rows["group"] != "total", "age_from"])
        for axes, title, (_, own) in zip(
            sheet.axes, ("All ages", "Under 15", "15 to 64", "65 and over"), groups, strict=True
        ):
            _errors(axes, own, title)
    sheet.key()
    sheet.notes.append(FITTED)
    return sheet


def ages(results: Results) -> Sheet:
    title, units = "Five-year age bands against the CSO's projections", "Microsimulation less CSO, percent"
    rows = results.table("against_ages").query("group == 'five_year'")
    if rows.empty:
        return _without_data(title, units, NO_PEC19)
    sheet = Sheet(title, units, columns=len(CSO_SCENARIOS), width=11, sharey=True)
    limit = max(1, np.ceil(rows["error_percent"].abs().max()))
    for axes, (name, own) in zip(sheet.axes, rows.groupby("scenario"), strict=True):
        grid = own.pivot(index="age_from", columns="year", values="error_percent")
        mesh = axes.pcolormesh(grid.columns, grid.index + 2.5, grid, cmap="RdBu_r", vmin=-limit, vmax=limit)
        axes.set_title(f"{name}: worst {np.abs(grid.to_numpy()).max():.1f}%")
        over_years(axes, ticks=4)
        axes.margins(0)
        axes.grid(False)
    sheet.axes[0].set_ylabel("Age (85 and over together)")
    sheet.figure.colorbar(mesh, ax=sheet.axes, label="Percent", aspect=30, pad=0.02).outline.set_visible(
        False
    )
    sheet.notes.append(FITTED)
    return sheet


def births(results: Results) -> Sheet:
    rows = results.table("against_births")
    title, units = "Births against the CSO's projections", "Thousands a year"
    if rows.empty:
        return _without_data(title, units, NO_PEC19)
    sheet = Sheet(title, units, columns=rows["scenario"].nunique(), height=4.9, width=11, sharey=True)
    for axes, (name, own) in zip(sheet.axes, rows.groupby("scenario"), strict=True):
        people = own.set_index("year")[["microsimulation", "cohort", "cso"]] / 1000
        axes.plot(people["microsimulation"], color=SKY, linewidth=2.8, label="Microsimulation")
        axes.plot(people["cohort"], label="Cohort model", **COHORT_LINE)
        axes.plot(people["cso"], label="CSO", markersize=3.5, **CSO_POINT)
        axes.set_title(f"{name}: {own['basis'].iloc[0]}, worst {own['error_percent'].abs().max():.1f}%")
    over_years(*sheet.axes, ticks=4)
    sheet.key()
    sheet.notes.append(
        "Where the CSO's births are not to hand, its population aged under 1 is compared. " + FITTED
    )
    return sheet


def regions(results: Results) -> Sheet:
    rows = results.table("against_regions")
    title, units = (
        "Regional dependency ratios in 2042 against the CSO's",
        "Difference from the CSO, percent of its ratio",
    )
    if rows.empty:
        return _without_data(title, units, "The CSO's regional ratios are for 2042, after this run's end.")
    sheet = Sheet(title, units, columns=2, sharex=True, sharey=True)
    names = sorted(rows["region"].unique())
    rows = rows.assign(published=100 * (rows["semipro"] / rows["cso"] - 1))
    for axes, (ratio, label) in zip(
        sheet.axes, {"young": "Under 15", "old": "65 and over"}.items(), strict=True
    ):
        for at, (name, own) in enumerate(rows[rows["ratio"] == ratio].groupby("scenario")):
            heights = own["region"].map(names.index) + (at - 1) * 0.22
            axes.plot(own["error_percent"], heights, "os^"[at], color=COLOURS[name], zorder=3, label=name)
            axes.plot(own["published"], heights, "x", color=GREY, label="SEMIPro, as published" * (at == 2))
        axes.axvline(0, color=MUTED, linewidth=0.8)
        axes.set_yticks(range(len(names)), names)
        axes.set(title=f"{label}, per 100 aged 15 to 64", ylim=(len(names) - 0.5, -0.5))
        sideways(axes)
    sheet.key()
    sheet.notes.append(
        f"Mean size of the difference: {rows['error_percent'].abs().mean():.1f}% here, "
        f"{rows['published'].abs().mean():.1f}% "
        "for SEMIPro. The ages of movers were fitted to M1's ratios, which SEMIPro's were not."
    )
    return sheet


def engines(results: Results) -> Sheet:
    rows = results.table("against_engines")
    sheet = Sheet(
        "The microsimulation against the cohort model",
        "Microsimulation less cohort model, percent",
        2,
        3,
        6.6,
        11,
        sharex=True,
    )
    state = rows[rows["level"] == "state"]
    for axes, measure in zip(sheet.axes, ("population", "births", "deaths"), strict=False):
        _errors(axes, state[state["measure"] == measure], f"Ireland: {measure}")
    below = (
        ("region", "population", "Worst region: population"),
        ("county", "population", "Worst county: population"),
        ("region", "age_65_plus", "Worst region: 65 and over"),
    )
    for axes, (level, measure, title) in zip(sheet.axes[3:], below, strict=True):
        own = rows[rows["level"].eq(level) & rows["measure"].eq(measure)]
        worst = own["error_percent"].abs().groupby([own["scenario"], own["year"]]).max()
        _errors(axes, worst.reset_index(), title)
    sheet.key()
    sheet.notes.append(
        "Both use the same rates. The lower panels give the size of the difference, without its sign."
    )
    return sheet
