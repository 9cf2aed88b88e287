"""A workbook is read as its owner sees it."""

import tracemalloc

import pytest
import xlsxwriter

from daonra import DaonraError
from daonra.sources.formats.tabular import read_table
from sources.own import SAVED, homes, read


def workbook(path, write):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["town", "homes", "year", "likelihood"])
        sheet.write_row("A2", ["Naas", 100, 2028])
        write(book, sheet)
    return path


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_formats_merges_formulas_and_subtotals(ending, caplog):
    path = SAVED / f"planner.{ending}"
    assert homes(path) == {2027: 100, 2028: 110, 2029: 15, 2030: 30, 2031: 7, 2032: -5}
    assert read(path)[0].loc[4:5, ["site", "town"]].to_numpy().tolist() == [
        ["Páirc Mhór", "Naas"],
        ["Phase 2", "Naas"],
    ]
    for said in ("row 9: hidden", "row 10: struck through", "column To: is hidden", "hidden sheet 'Old'"):
        assert said in caplog.text
    with pytest.raises(DaonraError, match="row 4, column Density: '#DIV/0!' is not a number"):
        read(path, columns={"likelihood": "Density"})


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("percent_header_sites", 150),
        ("merged_likelihood", 200),
        ("hidden_row", 500),
        ("empty_fill", 100),
        ("strict", 100),
    ],
)
def test_workbooks_that_other_programs_wrote(name, total):
    assert sum(homes(SAVED / f"{name}.xlsx").values()) == pytest.approx(total)


def test_a_formula_that_was_never_calculated_is_refused_by_its_cell(tmp_path):
    stored_as_zero = workbook(tmp_path / "s.xlsx", lambda _, sheet: sheet.write_formula("D2", "=1/4"))
    for path in (SAVED / "formula_likelihood.xlsx", stored_as_zero):
        with pytest.raises(
            DaonraError, match="row 2, column likelihood: '=1/4' is a formula with no stored value"
        ):
            read(path)


def test_a_percentage_in_a_replaced_table_is_in_the_unit_of_its_column(tmp_path):
    path = workbook(
        tmp_path / "t.xlsx", lambda book, sheet: sheet.write("D2", 0.07, book.add_format({"num_format": 9}))
    )
    table, sheet = read_table(path, {"likelihood": float})
    assert table["likelihood"][2] == 0.07 and sheet.numbers(["likelihood"], in_percent=True).iloc[0, 0] == 7


def test_memory_follows_content_and_not_formats(tmp_path):
    def write(book, sheet):
        bold = book.add_format({"bold": True})
        for row in range(1, 1001):
            sheet.write_row(row, 0, ["Naas", 1, 2028])
            sheet.write_blank(row, 16_383, None, bold)
        sheet.write(1_048_575, 16_383, "Source: us")

    path = workbook(tmp_path / "s.xlsx", write)
    read_table(SAVED / "strict.xlsx", {"dwellings": int})  # for its imports
    tracemalloc.start()
    total = read_table(path, {"homes": int})[0]["homes"].sum()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 1000 and peak < 10e6  # filled out to the last column, they would take 130 MB
