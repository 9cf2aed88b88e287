"""An authority's profile as a page to print."""

import io
from pathlib import Path

import jinja2
import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from daonra.io.atomic import PathLike, atomic
from daonra.report import about
from daonra.report.palette import BLUE, INK, ORANGE
from daonra.report.results import Results
from daonra.report.style import over_years

HORIZON = 10  # years after the census, for the tables of smaller places
LABELS = {
    "population": "People",
    "low_80": "80% range: low",
    "high_80": "80% range: high",
    "households": "Households",
    "dwellings": "Dwellings",
    "primary_school_age": "Aged 5 to 12",
    "secondary_school_age": "Aged 13 to 18",
    "age_65_plus": "Aged 65 and over",
    "age_85_plus": "Aged 85 and over",
    "non_family": "Unrelated people",
    "households_of_5_plus": "Households of 5 or more",
    "counted": "Counted by the CSO",
}
OF_PLACES = [
    "households",
    "dwellings",
    "primary_school_age",
    "secondary_school_age",
    "age_65_plus",
    "age_85_plus",
]


def write_printed(
    results: Results,
    authority: str,
    description: str,
    tables: dict[str, tuple[str, pd.DataFrame]],
    path: PathLike,
) -> None:
    first, horizon = results.years[0], results.milestones(HORIZON)[1]

    def figure(value: float, year: int | None = None) -> str:
        if pd.isna(value):
            return "–"
        return f"{value if year == first else about.bearable(value):,.0f}".replace("-", "−")

    by_year = {
        name: table.set_index("year") for name, (_, table) in tables.items() if table.columns[0] == "year"
    }
    smaller = {
        name: (note, table.set_index("year"))
        for name, (note, table) in tables.items()
        if "share_in_authority" in table
    }
    building = by_year["Dwellings"]
    periods = building.groupby((building.index - first - 1) // 5)
    means = periods.mean().set_axis([f"{own.index[0]}–{own.index[-1]}" for _, own in periods])
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    page = templates.get_template("profile.html").render(
        results=results,
        authority=authority,
        description=description,
        notices=about.notices(results),
        chart=_chart(by_year["Summary"], building),
        by_year={
            name: by_year[name].loc[results.every_fifth_year] for name in ("Summary", "Ages", "Households")
        },
        building=means.drop(columns="counted"),
        counted=building[["needed", "counted"]].dropna(),
        smaller={name: (note, _side_by_side(rows, first, horizon)) for name, (note, rows) in smaller.items()},
        years=(first, horizon),
        of_places=OF_PLACES,
        assumptions=about.assumptions(results, results.scenario),
        backtest=about.backtest_in_words(results),
        figure=figure,
        label=_label,
    )
    with atomic(path) as draft:
        draft.write_text(page, encoding="utf-8")


def _label(column: str) -> str:
    ages = column.removeprefix("age_").replace("_plus", " and over").replace("_", " to ")
    return LABELS.get(
        column, f"Aged {ages}" if column.startswith("age_") else column.replace("_", " ").capitalize()
    )


def _side_by_side(rows: pd.DataFrame, first: int, later: int) -> list[tuple[dict, dict]]:
    """Each place in two years, the largest first."""
    pairs = zip(*(rows.loc[[year]].to_dict("records") for year in (first, later)), strict=True)
    return sorted(pairs, key=lambda pair: -pair[0]["population"])


def _chart(summary: pd.DataFrame, building: pd.DataFrame) -> Markup:
    drawing = Figure(figsize=(9, 2.9), layout="constrained")
    people, homes = drawing.subplots(1, 2)
    people.fill_between(
        summary.index, summary["low_80"], summary["high_80"], color=BLUE, alpha=0.15, linewidth=0
    )
    people.plot(summary["population"], color=BLUE)
    people.set_title("People, with an 80% range")
    homes.bar(building.index, building["built"].fillna(0), color=ORANGE, label="Built")
    homes.plot(building["needed"], color=INK, linewidth=1.3, label="Needed")
    homes.set_title("Dwellings a year")
    homes.margins(y=0.25)
    homes.legend(ncols=2, loc="upper right")
    for axes in (people, homes):
        over_years(axes, ticks=5)
    drawing.savefig(
        text := io.StringIO(), format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return Markup(text.getvalue()[text.getvalue().index("<svg") :])  # it holds none of the user's words
