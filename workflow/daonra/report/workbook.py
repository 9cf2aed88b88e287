"""A scenario's results as an Excel workbook."""

import re
from typing import Any

import pandas as pd
import xlsxwriter

from daonra.io.atomic import PathLike, atomic
from daonra.report import about
from daonra.report.cautions import untested
from daonra.report.origins import origins
from daonra.report.results import Results
from daonra.report.wide import area_names, by_year, measures_by_year

FLOWS = ("births", "deaths", "net_internal", "net_international")
WHOLE, DECIMALS, PLAIN = "#,##0", "0.00", "General"
_RATES = re.compile(r"dependency|percent|rate|tfr|expectancy|index")


def write_workbook(results: Results, description: str, path: PathLike) -> None:
    write_book(results, "Population projections for Ireland", description, _tables(results), path)


def write_book(
    results: Results,
    title: str,
    description: str,
    tables: dict[str, tuple[str, pd.DataFrame]],
    path: PathLike,
) -> None:
    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with atomic(path) as draft, xlsxwriter.Workbook(draft, as_text) as book:
        _write_about(book, results, title, description, {name: note for name, (note, _) in tables.items()})
        for name, (_, table) in tables.items():
            _write_table(book, name, table)


def _tables(results: Results) -> dict[str, tuple[str, pd.DataFrame]]:
    """A sheet's name → what it holds, and its rows."""

    def of_areas(columns: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([area_names(results), columns], axis=1)

    people = results.by_area("population")
    first, last = results.years[0], results.years[-1]
    change = {f"population_{first}": people[0]} | {name: results.by_area(name).sum(axis=0) for name in FLOWS}
    ages = results.table("ages").pivot(index=["region", "sex", "age"], columns="year", values="population")
    area = results.area_word
    return {
        "Summary": (
            "The State, each region and each county by year. population_min and population_max show the "
            "simulation's own noise: they are not a forecast range.",
            results.table("summary"),
        ),
        "Area population": (
            f"Each {area}'s population in April.",
            of_areas(pd.DataFrame(people.T, columns=results.years)),
        ),
        "Area ranges": (
            "80% ranges, as wide as the back-test's errors. Only Electoral Divisions have them.",
            of_areas(by_year(results, results.ranges())),
        ),
        "Area change": (
            f"Births, deaths and net moves from {first} to {last}.",
            of_areas(pd.DataFrame(change | {f"population_{last}": people[-1]})),
        ),
        "Area measures": (
            "Growth, age structure and migration, in percent.",
            of_areas(measures_by_year(results)),
        ),
        "Ages": ("Each region by sex and single year of age.", ages.reset_index()),
        "Labour force": ("The ILO labour force, from the cohort model.", results.table("labour_force")),
        "Housing": (
            "Households and structural demand, from the cohort model.",
            results.table("housing_demand"),
        ),
        "Inputs": ("The origin and checksum of every input.", origins(results)),
    }


def _write_about(book: Any, results: Results, title: str, description: str, sheets: dict[str, str]) -> None:
    sheet = book.add_worksheet("About")
    sheet.hide_gridlines(2)
    wrapped = {"text_wrap": True, "valign": "top"}
    sheet.set_column(0, 0, 38, book.add_format(wrapped))
    sheet.set_column(1, 1, 100, book.add_format(wrapped))
    heading = book.add_format({"bold": True, "font_size": 13})
    facts = [("Scenario", f"{results.scenario}. {description}"), ("Source", results.source())]
    sections = {
        title: facts + [("About this data", text) for text in about.notices(results)],
        "Assumptions": list(about.assumptions(results, results.scenario).items()),
        "How far it can be trusted": [
            ("The back-test", about.backtest_in_words(results)),
            ("Not tested", untested(results)),
        ],
        "Sheets": list(sheets.items()),
    }
    row = 0
    for words, lines in sections.items():
        sheet.write_string(row, 0, words, heading)
        for at, (label, text) in enumerate(lines, row + 1):
            sheet.write_string(at, 0, label)
            sheet.write_string(at, 1, text)
        row += len(lines) + 2


def _write_table(book: Any, name: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    writers = []
    for at, (column, cells) in enumerate(table.items()):
        is_number = pd.api.types.is_numeric_dtype(cells)
        form = PLAIN if cells.dtype.kind != "f" else DECIMALS if _RATES.search(str(column)) else WHOLE
        longest = 8 if is_number else min(cells.str.len().max(), 12 if column == "area_id" else 45)
        sheet.set_column(at, at, max(longest, len(str(column))) + 4, book.add_format({"num_format": form}))
        writers.append(sheet.write_number if is_number else sheet.write_string)
    sheet.write_row(
        0,
        0,
        list(map(str, table.columns)),
        book.add_format({"bold": True, "bottom": 1, "bg_color": "#dcefec"}),
    )
    for row, values in enumerate(table.round(4).itertuples(index=False, name=None), 1):
        for at, value in enumerate(values):
            if value == value:  # a missing value is an empty cell
                writers[at](row, at, value)
    labels = [at for at, column in enumerate(table) if column in ("name", "area", "age", "input")] or [0]
    sheet.freeze_panes(1, labels[0] + 1)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
