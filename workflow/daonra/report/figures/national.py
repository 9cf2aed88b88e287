"""Figures of the whole State."""

import numpy as np
from matplotlib.ticker import FuncFormatter

from daonra.core.categories import CSO_SCENARIOS
from daonra.report.official import cso_population
from daonra.report.palette import BLUE, FEMALE, GREEN, INK, MALE, MUTED, VERMILION, scenario_colours
from daonra.report.results import Results
from daonra.report.style import CSO_LINE, CSO_POINT, Sheet, label_ends, number, over_years, sideways


def population(results: Results) -> Sheet:
    first, last = results.years[0], results.years[-1]
    sheet = Sheet(
        f"Ireland's population, {first} to {last}", "Millions of usual residents in April", height=5.4
    )
    (axes,) = sheet.axes
    colours = scenario_colours(results.scenarios)
    ends = {}
    for name in dict.fromkeys([*results.scenarios, *CSO_SCENARIOS]):
        official = cso_population(results, name) / 1e6
        theirs = f"{official[last]:.2f}" if last in official.index else ""
        if name in colours:
            people = results.of(scenario=name)["population"] / 1e6
            axes.plot(people, color=colours[name], linewidth=2.8, label=name)
            ends[f"{name}: {people[last]:.2f}" + f" (CSO {theirs})" * bool(theirs)] = (
                people[last],
                colours[name],
            )
        elif theirs:
            ends[f"CSO {name}: {theirs}"] = (official[last], MUTED)
        if "ages" in results.bundles["official"]:
            axes.plot(official, zorder=1, **CSO_LINE)
        axes.plot(official[(official.index - first) % 5 == 0], zorder=3, markersize=5, **CSO_POINT)
    axes.plot([], label="CSO projections", markersize=5, **CSO_POINT)
    over_years(axes)
    label_ends(axes, last, ends)
    sheet.key()
    sheet.notes.append(
        "M1, M2 and M3 are the CSO's high, middle and low migration. Their yearly migration totals and the "
        "fertility path were fitted to the CSO's projections, so the agreement is not an independent test."
    )
    return sheet


def pyramids(results: Results) -> Sheet:
    years = results.milestones(20)
    sheet = Sheet(
        f"Age and sex, {results.scenario}",
        "Thousands of people at each single year of age",
        columns=len(years),
        sharex=True,
        sharey=True,
    )
    rows = results.table("ages")
    people = rows.groupby(["year", "sex", rows["age"].clip(upper=100)])["population"].sum() / 1000
    for axes, year in zip(sheet.axes, years, strict=True):
        for sex, label, side, colour in (("M", "Men", -1, MALE), ("F", "Women", 1, FEMALE)):
            edges = np.arange(len(people[year, sex]) + 1)
            axes.stairs(
                side * people[year, sex],
                edges,
                orientation="horizontal",
                fill=True,
                color=colour,
                alpha=0.75,
                label=label,
            )
            if year != years[0]:
                axes.stairs(
                    side * people[years[0], sex],
                    edges,
                    orientation="horizontal",
                    color=INK,
                    linewidth=0.9,
                    label=str(years[0]),
                )
        axes.set_title(f"{year}: {people[year].sum() / 1000:.2f} million")
        axes.set_ylim(0, 101)
        sideways(axes)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(abs(value))))
    sheet.axes[0].set_ylabel("Age (100 and over together)")
    sheet.key()
    return sheet


def dependency(results: Results) -> Sheet:
    sheet = Sheet(
        f"Dependency ratios, {results.scenario}", "People per 100 aged 15 to 64", columns=2, width=11
    )
    state, by_region = sheet.axes
    first, last = results.years[0], results.years[-1]
    ratios = results.of().eval("total = young_dependency + old_dependency")
    lines = {
        "Both": (ratios["total"], GREEN),
        "65 and over": (ratios["old_dependency"], VERMILION),
        "Under 15": (ratios["young_dependency"], BLUE),
    }
    for values, colour in lines.values():
        state.plot(values, color=colour)
    state.set(title="Ireland", ylim=(0, None))
    over_years(state, ticks=5)
    label_ends(
        state, last, {f"{name}: {v[last]:.0f}": (v[last], colour) for name, (v, colour) in lines.items()}
    )

    old = results.by_region("old_dependency").T.sort_values(last)
    by_region.hlines(old.index, old[first], old[last], color=MUTED, linewidth=1)
    by_region.plot(old[first], old.index, "o", color=VERMILION, markerfacecolor="white", label=str(first))
    by_region.plot(old[last], old.index, "o", color=VERMILION, label=str(last))
    by_region.set(title="65 and over, by region", xlim=(0, None))
    by_region.legend(loc="lower left")
    sideways(by_region)
    return sheet
