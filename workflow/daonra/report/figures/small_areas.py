"""Figures of the EDs, or of the authorities in a run that has no EDs."""

import textwrap

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from daonra.core.names import display_name
from daonra.report.about import estimated_tables
from daonra.report.measures import MEASURES
from daonra.report.palette import BLUE, GREEN, INK, ORANGE, VERMILION, scenario_colours
from daonra.report.results import Results
from daonra.report.style import Sheet, number, over_years, sideways

TABLE_NAMES = {"age": "Single year of age", "age_band": "Age band"}


def area_paths(results: Results) -> Sheet:
    people = results.by_area("population")
    low, high = results.ranges().values()
    order = np.argsort(people[-1], kind="stable")
    order = order[people[-1, order] > 0]  # a small sample leaves some areas empty
    chosen = {"Smallest": order[0], "Median": order[len(order) // 2], "Largest": order[-1]}
    sheet = Sheet(
        f"The smallest, median and largest {results.area_word} in {results.years[-1]}, {results.scenario}",
        "Usual residents",
        columns=3,
        height=4.9,
        width=11,
    )
    colour = scenario_colours(results.scenarios)[results.scenario]
    for axes, (rank, at) in zip(sheet.axes, chosen.items(), strict=True):
        axes.plot(results.years, people[:, at], color=colour, label="Projection")
        if np.isfinite(low[:, at]).all():
            axes.fill_between(
                results.years,
                low[:, at],
                high[:, at],
                color=colour,
                alpha=0.18,
                linewidth=0,
                label="80% range",
            )
        area = results.areas.iloc[at]
        title = f"{rank}: {display_name(area['name'])}"
        axes.set(
            title=textwrap.fill(title, 36) + f"\nCo. {area['county']}" * results.has_eds,
            ylim=(0, 1.08 * axes.get_ylim()[1]),
        )
    over_years(*sheet.axes, ticks=4)
    sheet.key()
    sheet.notes.append(
        "The range is as wide as the back-test's errors for areas of that size, widened for the years ahead. It takes "
        "the scenario's national total as right."
        if results.has_eds
        else "Ranges were measured on Electoral Divisions, so an authority has none."
    )
    return sheet


def distributions(results: Results) -> Sheet:
    last = results.years[-1]
    sheet = Sheet(
        f"How {results.areas_word} differ in {last}, {results.scenario}",
        f"Number of {results.areas_word}",
        columns=2,
        height=4.9,
        width=11,
    )
    for axes, (key, colour) in zip(sheet.axes, {"growth": GREEN, "immigrants": ORANGE}.items(), strict=True):
        measure = MEASURES[key].since(results.years[0])
        values = measure.values(results.by_area)[-1]
        values = values[np.isfinite(values)]
        top = np.percentile(values, 99.5) if results.has_eds else values.max()
        edges = MaxNLocator(45 if results.has_eds else 12, steps=[1, 2, 5, 10]).tick_values(values.min(), top)
        axes.hist(np.minimum(values, edges[-1]), edges, color=colour, edgecolor="white", linewidth=0.5)
        axes.axvline(
            np.median(values),
            color=INK,
            linewidth=1,
            linestyle="--",
            label=f"Median {number(round(np.median(values), 1))}%",
        )
        beyond = f"; the last bar runs on to {values.max():,.0f}" if values.max() > edges[-1] else ""
        axes.set(title=measure.label, xlabel=measure.unit + beyond)
        axes.xaxis.set_major_formatter(FuncFormatter(number))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.legend(loc="upper right")
        sheet.notes.append(measure.note)
    return sheet


def synthesis_fit(results: Results) -> Sheet:
    fit = results.table("fit")
    sheet = Sheet(
        "How well the synthetic population fits the census",
        f"Each table of {fit['area_id'].nunique():,} areas, against the census after its tables were reconciled",
        columns=2,
        height=5.2,
        width=11,
        sharey=True,
    )
    shares, misplaced = sheet.axes
    table = fit["table"].map(lambda name: TABLE_NAMES.get(name, name.replace("_", " ").capitalize()))
    exact = fit["absolute_error"].eq(0)
    outcomes = {
        "Exact": (exact, BLUE),
        "Passes the tests": (fit["fits"] & ~exact, ORANGE),
        "Fails them": (~fit["fits"] & ~exact, VERMILION),
    }
    left = 0.0
    for label, (met, colour) in outcomes.items():
        share = 100 * met.groupby(table).mean()
        shares.barh(share.index, share, left=left, color=colour, label=label)
        left = left + share
    shares.set(title="Areas, %", xlim=(0, 100))
    shares.invert_yaxis()
    totals = fit.groupby(table)[["absolute_error", "people"]].sum()
    error = 100 * totals["absolute_error"] / totals["people"]
    misplaced.bar_label(misplaced.barh(error.index, error, color=VERMILION), fmt="%.2f", padding=3)
    misplaced.set(title="Total absolute error, % of people", xlim=(0, max(1, 1.15 * error.max())))
    for axes in sheet.axes:
        sideways(axes)
    sheet.key()
    sheet.notes.append(
        "The population was fitted to these tables: this shows that the fit worked, and no more."
    )
    sheet.notes.append(estimated_tables(results))
    return sheet
