import openpyxl
import pandas as pd
import pytest

from daonra.report.catalogue import WORKBOOK
from daonra.report.workbook import write_workbook
from report.reading import FORMULA, MARKUP, awkward_results


def test_the_workbook_has_the_numbers_of_the_files(reported):
    sheets = pd.read_excel(reported / "results/M1/projection.xlsx", ["Summary", "Area change"])
    pd.testing.assert_frame_equal(
        sheets["Summary"], pd.read_csv(reported / "results/M1/summary.csv"), check_dtype=False
    )
    change = sheets["Area change"]
    assert len(change) == 93
    balance = change.eval("population_2022 + births - deaths + net_internal + net_international")
    assert balance.tolist() == pytest.approx(change["population_2057"].tolist(), abs=0.01)


def test_no_name_becomes_a_formula(reported, tmp_path):
    write_workbook(awkward_results(reported, WORKBOOK, tmp_path), FORMULA, tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx", read_only=True)
    names = [cell for (cell,) in book["Area population"]["B2:B3"]]
    assert [(cell.value, cell.data_type) for cell in names] == [(MARKUP, "s"), (FORMULA, "s")]
    assert ("About this data", MARKUP) in book["About"].values
    book.close()
