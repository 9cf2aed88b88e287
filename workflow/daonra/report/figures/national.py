"""Figures of the whole State."""

import pandas as pd

from daonra.config.report import CSO_SCENARIOS
from daonra.geography import STATE
from daonra.report.palette import MUTED, scenario_colours
from daonra.report.results import Results
from daonra.report.style import CSO_LINE, CSO_POINT, Sheet, label_ends, over_years


def cso_population(results: Results, scenario: str) -> pd.Series:
    """The CSO's State totals in the years that were run: every year with PEC19, else the few published."""
    official = results.bundles["official"]
    totals = official["totals"]
    rows = official["ages"] if "ages" in official else totals[totals["area"] == STATE]
    return rows[rows["scenario"] == scenario].groupby("year")["population"].sum().loc[: results.years[-1]]


def population(results: Results) -> Sheet:
    first, last = results.years[0], results.years[-1]
    sheet = Sheet(
        f"Ireland's population, {first} to {last}", "Millions of usual residents in April", height=5.4
    )
    (axes,) = sheet.axes
    ends = {}
    for name, colour in scenario_colours(results.scenarios).items():
        people = results.of(scenario=name)["population"] / 1e6
        axes.plot(people, color=colour, linewidth=2.6, label=name)
        ends[f"{name}  {people[last]:.2f}"] = (people[last], colour)
    for name in CSO_SCENARIOS:
        official = cso_population(results, name) / 1e6
        yearly = "ages" in results.bundles["official"]
        axes.plot(official, label="CSO projections", **(CSO_LINE if yearly else CSO_POINT))
        if last in official.index:
            if name in results.scenarios:
                label = next(label for label in ends if label.startswith(f"{name}  "))
                ends[f"{label}  (CSO {official[last]:.2f})"] = ends.pop(label)
            else:
                ends[f"CSO {name}  {official[last]:.2f}"] = (official[last], MUTED)
    over_years(axes)
    label_ends(axes, last, ends)
    sheet.key()
    sheet.notes.append(
        "M1, M2 and M3 are the CSO's high, middle and low migration. Their yearly migration totals and the "
        "fertility path were fitted to the CSO's projections, so the agreement is not an independent test."
    )
    return sheet
