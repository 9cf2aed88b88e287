import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pandas.testing import assert_frame_equal

from daonra.core.errors import DaonraError
from daonra.sources.cso.layouts import LAYOUTS
from daonra.sources.cso.pxstat import read_pxstat
from daonra.sources.store import Sources
from sources.forms import EUROPEAN, WORKBOOK, as_json_stat_1, as_px, forms, save, unfolded


def read(name, table, tmp_path, *form):
    return read_pxstat(name, save(table, tmp_path / f"{name}.csv", *form))[0]


def only_2022(standin, name):
    return unfolded(standin / f"{name}.json").query("Year == '2022'").reset_index(drop=True)


def test_values_reach_their_keys(parsed):
    life = parsed.table("VSA32").query("year == 2016").drop(columns="year").reset_index(drop=True)
    assert_frame_equal(life, Sources().resource("life_table_2016"))
    regions = (
        Sources().resource("population_by_region_2022").merge(parsed.table("PEA04").query("year == 2022"))
    )
    assert len(regions) == 288 and (regions["value"] == regions["population"]).all()
    leaving = parsed.table("PEA23").query("year == 2022 and sex == 'T'").set_index("citizenship")["value"]
    assert leaving.to_dict() == pytest.approx({"EU": 12880, "IE": 25760, "RW": 14000, "UK": 3360}, abs=100)
    assert parsed.table("QLF18").query("statistic == 'participation_rate'")["value"].between(10, 100).all()


@pytest.mark.parametrize("name", sorted(LAYOUTS.keys() - {"PEA08"}))
def test_every_table_survives_a_european_spreadsheet(name, standin, parsed, tmp_path):
    assert_frame_equal(read(name, unfolded(standin / f"{name}.json"), tmp_path, EUROPEAN), parsed.table(name))


@pytest.mark.parametrize("name", ["VSA32", "VSA104", "PEA03", "PEA24"])
def test_every_format_gives_the_same_table(name, standin, parsed, tmp_path):
    document = json.loads((standin / f"{name}.json").read_bytes())
    (tmp_path / "1.json").write_text(as_json_stat_1(document), encoding="utf-16")
    (tmp_path / "t.px").write_text(as_px(document), encoding="cp1252")
    save(unfolded(standin / f"{name}.json"), tmp_path / "t.xlsx", WORKBOOK)
    for path in tmp_path.iterdir():
        assert_frame_equal(read_pxstat(name, path)[0], parsed.table(name))


@settings(max_examples=25)
@given(forms())
def test_any_dialect(standin, parsed, tmp_path_factory, form):
    table = read("PEA03", unfolded(standin / "PEA03.json"), tmp_path_factory.mktemp("t"), form)
    assert_frame_equal(table, parsed.table("PEA03"))


@pytest.mark.parametrize(
    ("name", "across"),
    [
        ("PEA03", "Year"),
        ("PEA03", "Sex"),
        ("PEA03", "Age Group"),
        ("VSA104", "NUTS 3 Region"),
        ("VSA32", "Statistic"),
    ],
)
def test_pivoted(name, across, standin, parsed, tmp_path):
    table = unfolded(standin / f"{name}.json").drop(columns="UNIT")
    pivoted = table.pivot(index=list(table.columns.drop([across, "VALUE"])), columns=across, values="VALUE")
    assert_frame_equal(read(name, pivoted.reset_index(), tmp_path), parsed.table(name))


def test_codes_beside_labels_are_not_taken_for_them(standin, parsed, tmp_path):
    table = unfolded(standin / "VSA104.json")
    for place, (code, label) in enumerate({"STATISTIC": "Statistic", "C02076V03371": "Age Group"}.items()):
        table.insert(place, code, [f"VSA104C0{number}" for number in pd.factorize(table[label])[0]])
    assert_frame_equal(read("VSA104", table, tmp_path), parsed.table("VSA104"))


def test_totals_may_be_left_out_and_subtotals_put_in(standin, parsed, tmp_path):
    table = unfolded(standin / "FY006A.json").set_axis(
        ["s", "Year", "County", "Sex", "Age", "UNIT", "VALUE"], axis=1
    )
    table = table.query("Sex != 'Both sexes' and County != 'Ireland'").replace({"All ages": "15 - 64 years"})
    table["County"] = table["County"].replace({"Cork County Council": "Co. Cork"}).str.replace("ú", "u")
    table = pd.concat([table, pd.DataFrame([{"Year": "Total", "VALUE": 1}])])
    assert_frame_equal(read("FY006A", table, tmp_path), parsed.table("FY006A"))


def test_the_stated_unit_counts(standin, parsed, tmp_path):
    table = unfolded(standin / "PEA15.json").assign(
        UNIT="Number", VALUE=lambda t: (t["VALUE"] * 1000).round()
    )
    assert_frame_equal(read("PEA15", table, tmp_path), parsed.table("PEA15"))
    with pytest.raises(DaonraError, match="is more emigrants than people"):
        read("PEA15", table.drop(columns="UNIT"), tmp_path)


def test_a_gap_outside_the_starting_year_is_missing(standin, tmp_path):
    table = unfolded(standin / "PEA24.json")
    table.loc[3, "VALUE"] = np.nan
    gaps = read("PEA24", table, tmp_path).query("value.isna()")
    assert gaps[["year", "sex", "citizenship"]].to_numpy().tolist() == [[2011, "T", "EU"]]


@pytest.mark.parametrize(
    ("name", "row", "column", "cell", "message"),
    [
        (
            "PEA11",
            5,
            "VALUE",
            "..",
            r"'\.\.' stands where the model needs a value \(year 2022, sex T, age 4\)",
        ),
        ("PEA11", 5, "VALUE", -3, "'-3' is negative"),
        ("PEA11", 5, "VALUE", 2.5, "'2.5' is not a whole number"),
        ("PEA11", 5, "Sex", "Femael", "'Femael' is not a known sex"),
        ("PEA11", 5, "Single Year of Age", "09-May", "'09-May' is not a known age"),
        ("PEA11", 5, "UNIT", "Million", "'Million' is not a known unit"),
        ("PEA04", 30, "Region", "Ulster", "'Ulster' is not a known region"),
        ("PEA03", 52, "VALUE", 900, "'900' is more emigrants than people .*sex F, flow emigrants, age 65"),
        ("VSA104", 75, "VALUE", 1200, "'1200' is above 500"),
    ],
)
def test_a_wrong_cell_is_refused_by_row_and_column(name, row, column, cell, message, standin, tmp_path):
    table = only_2022(standin, name).astype(object)
    table.loc[row, column] = cell
    with pytest.raises(DaonraError, match=rf"{name}\.csv, row {row + 2}, column {column}: {message}"):
        read(name, table, tmp_path)


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("PEA11", lambda t: t.drop(index=109), "has no row for year 2022, sex M, age 7"),
        ("PEA11", lambda t: t[t["Single Year of Age"] != "40 years"], "has no row for age 40"),
        ("PEA11", lambda t: t[t["Single Year of Age"] != "99 years and over"], "has no row for age 99"),
        ("PEA04", lambda t: t[t["Age Group"] != "85 years and over"], "has no row for age 85"),
        ("PEA04", lambda t: t[t["Region"] != "West"], "has no row for year 2022, region West"),
        ("PEA11", lambda t: pd.concat([t, t.iloc[[3]]]), "row 305: repeats row 5"),
        ("PEA11", lambda t: t.drop(columns="Sex"), "has no column for sex"),
        ("PEA11", lambda t: t.drop(columns="VALUE"), "has no column VALUE"),
        ("VSA104", lambda t: t.assign(VALUE=t["VALUE"] / 1000), "per 1,000 women"),
    ],
)
def test_a_wrong_table_is_refused(name, edit, message, standin, tmp_path):
    with pytest.raises(DaonraError, match=rf"{name}\.csv.*{message}"):
        read(name, edit(only_2022(standin, name)), tmp_path)


def test_a_probability_above_one_is_refused(standin, tmp_path):
    document = json.loads((standin / "VSA32.json").read_bytes())
    document["value"][-1] = 1.2
    (path := tmp_path / "VSA32.json").write_text(json.dumps(document))
    with pytest.raises(DaonraError, match=r"value 848, column VALUE: '1.2' is above 1.*sex F, age 105"):
        read_pxstat("VSA32", path)


def test_immigrants_are_not_read_as_emigrants(standin):
    with pytest.raises(DaonraError, match=r"'Estimated Immigration.*is not a known statistic"):
        read_pxstat("PEA23", standin / "PEA24.json")


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda d: json.dumps(d | {"value": d["value"][1:]}), "has 103 values, but its size promises 104"),
        (lambda d: json.dumps(d | {"value": []}), "has 0 values"),
        (lambda d: json.dumps(d | {"size": [1, 8, 14]}), "Year has 13 categories, but `size` promises 14"),
        (lambda d: json.dumps(d)[:-40], "is cut off or not JSON"),
        (lambda d: '{"error": {"code": -32099}}', "not one JSON-stat dataset"),
        (lambda d: as_px(d).rsplit(" ", 2)[0], "has 102 values, but its size promises 104"),
        (lambda d: as_px(d)[:200], "is cut off or not a PX statement"),
    ],
)
def test_a_damaged_cube_is_refused(write, message, standin, tmp_path):
    (path := tmp_path / "PEA15.json").write_text(write(json.loads((standin / "PEA15.json").read_bytes())))
    with pytest.raises(DaonraError, match=message):
        read_pxstat("PEA15", path)
