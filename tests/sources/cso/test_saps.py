import pandas as pd
import pytest
from hypothesis import given, settings
from pandas.testing import assert_frame_equal

from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITY_CODES
from daonra.sources.cso.saps import add_up, read_authorities, read_eds, read_lookup
from daonra.sources.readers import read_source
from sources.forms import EUROPEAN, WORKBOOK, forms, save


@pytest.fixture(scope="module")
def raw(standin):
    return pd.read_csv(standin / "SAPS_2022_CSOED3270923.csv", encoding="cp1252").astype(object).copy()


@pytest.fixture(scope="module")
def read(standin, tmp_path_factory):
    path, lookup = tmp_path_factory.mktemp("saps") / "eds.csv", read_lookup(standin / "EDACLookupFinal.csv")
    return lambda table, *form: read_eds(
        save(table, path, *form, verbatim=["GEOGDESC"]), lookup, "lookup.csv"
    )


def test_the_tables_agree_with_the_census_and_each_other(parsed):
    eds, authorities = parsed.table("saps_ed"), parsed.table("saps_authority")
    assert len(eds) == 62 and eds["T1_1AGETT"].sum() == 5_149_139
    assert (
        list(authorities["area_id"]) == sorted(AUTHORITY_CODES) == list(parsed.table("saps_2016")["area_id"])
    )
    assert_frame_equal(add_up(eds), authorities)
    carlow = eds.set_index("name").loc["CARLOW No. 1"]
    assert list(carlow[["authority", "name_irish", "ed_id"]]) == ["Carlow", "AN CHÚIL 1", "017001"]


@settings(max_examples=10)
@given(forms())
def test_any_dialect(raw, read, parsed, form):
    assert_frame_equal(read(raw, form), parsed.table("saps_ed"))


@pytest.mark.parametrize("form", [EUROPEAN, WORKBOOK])
def test_the_lookup_and_authorities_survive_a_spreadsheet(form, standin, parsed, tmp_path):
    lookup = pd.read_csv(standin / "EDACLookupFinal.csv")
    path = save(lookup, tmp_path / "lookup", form, verbatim=["ED_ENGLISH", "ED_GAEILGE"])
    assert_frame_equal(read_lookup(path), parsed.table("ed_lookup"))
    table = pd.read_csv(standin / "SAPS2016_CTY31.csv", encoding="latin-1", thousands=",").drop(
        columns="GEOGID"
    )
    table = table.replace({"Cork County": "Co. Cork", "Dún Laoghaire-Rathdown": "Dun Laoghaire Rathdown"})
    assert_frame_equal(
        read_source("saps_2016", save(table, tmp_path / "2016", form), {}).table, parsed.table("saps_2016")
    )


def test_the_total_row_and_the_form_of_a_guid_do_not_matter(raw, read, parsed):
    assert_frame_equal(read(raw[:-1].assign(GUID=raw["GUID"].str.replace("-", ""))), parsed.table("saps_ed"))
    own_total = raw.replace({"IE0": "Total", "Ireland": ""})
    assert_frame_equal(read(own_total), parsed.table("saps_ed"))


def test_an_empty_area_and_one_with_one_sex_are_read(raw, read):
    table = raw[:-1].copy()
    table.iloc[0, 3:] = 0
    table.loc[1, table.columns.str.endswith("F")] = 0
    eds = read(table).set_index("name")
    assert eds.loc["CARLOW No. 1", "T1_1AGETT"] == 0 == eds.loc["CARLOW No. 2", "T1_1AGETF"]


def test_a_flaw_in_an_unused_column_only_drops_it(raw, read):
    eds = read(raw.assign(T15_1_NC=["..", *[1] * 62], T15_1_1C=2))
    assert "T15_1_NC" not in eds and (eds["T15_1_1C"] == 2).all()


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("T1_1AGE5M", "..", "stands where a count is needed"),
        ("T8_1_WF", None, "a blank stands where a count is needed"),
        ("T8_1_WF", "<3", "is not a number"),
        ("T1_2MARM", -1, "is a negative count"),
        ("T1_2MARM", 1.5, "is not a whole number"),
        ("GUID", "2ae19629", "is not an ED in lookup.csv"),
        ("GUID", None, "a blank is not an ED's GUID"),
    ],
)
def test_a_wrong_cell_is_refused_by_row_and_column(column, cell, message, raw, read):
    table = raw.copy()
    table.loc[7, column] = cell
    with pytest.raises(DaonraError, match=rf"eds\.csv, row 9, column {column}: .*{message}"):
        read(table)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda t: pd.concat([t, t.iloc[[2]]]), "row 65, column GUID: repeats row 4"),
        (lambda t: t[1:-1], r"has no row for 1 of the EDs in lookup.csv: CARLOW No\. 1"),
        (lambda t: t[20:], "row 44, column T1_1AGETT: '5149139' is far from"),
        (lambda t: t.drop(columns="T1_1AGE7F"), "has no column T1_1AGE7F"),
        (lambda t: t.assign(t1_2marm=0), "column T1_2MARM: occurs twice"),
    ],
)
def test_a_wrong_table_is_refused(edit, message, raw, read):
    with pytest.raises(DaonraError, match=message):
        read(edit(raw))


@pytest.mark.parametrize(
    ("code", "message"),
    [("Antrim", "row 3, column GEOGID: 'Antrim' is not a local authority"), ("CW", "row 3.*repeats row 2")],
)
def test_unknown_and_repeated_authorities(code, message, standin, tmp_path):
    table = pd.read_csv(standin / "SAPS_2022_county_270923.csv").replace({"CN": code})
    with pytest.raises(DaonraError, match=message):
        read_authorities(save(table, tmp_path / "t.csv"))
