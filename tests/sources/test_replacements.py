import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from daonra.config.catalogue import resource_paths
from daonra.core.errors import DaonraError
from daonra.sources.replacements import read_replacement
from daonra.sources.store import Sources
from sources.forms import EUROPEAN, WORKBOOK, forms, save

resource = Sources().resource
FREE_TEXT = ["note", "notes", "source", "description"]


def read(name, table, folder, *form):
    return read_replacement(save(table, folder / "mine.csv", *form, verbatim=FREE_TEXT), resource(name))


def edited(name, row, **cells):
    table = resource(name).astype(object)
    table.loc[row, list(cells)] = list(cells.values())
    return table


ROUND_THOUSANDS = "esri_housing_demand"


def test_a_table_of_round_thousands_is_ambiguous_with_points_but_not_in_a_workbook(tmp_path):
    table = resource(ROUND_THOUSANDS)
    with pytest.raises(DaonraError, match=r"\.000' may be a decimal or thousands"):
        read(ROUND_THOUSANDS, table, tmp_path, EUROPEAN)
    assert_frame_equal(read(ROUND_THOUSANDS, table, tmp_path, WORKBOOK), table)


@pytest.mark.parametrize("name", [name for name in resource_paths() if name != ROUND_THOUSANDS])
def test_every_resource_survives_a_spreadsheet(name, tmp_path):
    for form in (EUROPEAN, WORKBOOK)[: 1 + (len(resource(name)) < 100)]:
        assert_frame_equal(read(name, resource(name), tmp_path, form), resource(name))


@settings(max_examples=30)
@given(st.sampled_from(["life_table_2016", "population_by_authority_2022", "marriage_parameters"]), forms())
def test_any_dialect(tmp_path_factory, name, form):
    assert_frame_equal(read(name, resource(name), tmp_path_factory.mktemp("t"), form), resource(name))


def test_other_spellings_and_a_total_row(tmp_path):
    name = "population_by_county_sex_2022"
    table = resource(name).replace({"Cork": "Co. Cork", "F": "Female", "M": "men"})
    table.loc[len(table)] = ["Total", None, table["population"].sum()]
    assert_frame_equal(read(name, table, tmp_path), resource(name))
    name = "county_migration_2022"
    assert_frame_equal(
        read(name, resource(name).rename(columns={"cork": "County Cork"}), tmp_path), resource(name)
    )


def test_new_values_and_new_years_are_kept(tmp_path):
    name = "cso_projected_life_expectancy"
    table = pd.concat([edited(name, 0, e0=84.5), pd.DataFrame([{"sex": "F", "year": 2040, "e0": 87.0}])])
    assert read(name, table, tmp_path).to_numpy().tolist() == table.to_numpy().tolist()


def test_the_code_na_stays_text_and_a_mapping_can_be_changed(tmp_path):
    bundled = pd.DataFrame({"status": ["NA", "W", "W"], "column": ["A", "B", "C"], "note": ["x", "y", "z"]})
    mine = bundled.assign(status=["NA", "NA", "W"], note="my own")
    assert_frame_equal(read_replacement(save(mine, tmp_path / "t.csv"), bundled), mine)


@pytest.mark.parametrize(
    ("name", "cells", "message"),
    [
        ("life_table_2016", {"qx": 1.5}, "column qx: '1.5' is above the limit of 1"),
        ("life_table_2016", {"qx": -0.1}, "column qx: '-0.1' is negative"),
        ("life_table_2016", {"qx": ".."}, "column qx: '..' stands where a value is needed"),
        ("life_table_2016", {"sex": "X"}, "column sex: 'X' is not one of F, M"),
        ("life_table_2016", {"age": 0}, "repeats row 2"),
        ("life_table_2016", {"age": 140}, "column age: age 140 is not in the bundled table"),
        ("fertility_rates_2022", {"births_per_1000_women": 1200}, "is above the limit of 1,000"),
        ("population_by_county_sex_2022", {"county": "Antrim"}, "column county: 'Antrim' is not one of"),
        ("population_by_county_sex_2022", {"population": 10.5}, "is not a whole number"),
        ("marriage_parameters", {"value": 3}, "column value: '3' is above the limit of 1"),
        ("education_dropout_outcomes", {"at_work": 0.9}, "its shares add up to 1.5,"),
    ],
)
def test_a_wrong_cell_is_refused_by_row(name, cells, message, tmp_path):
    with pytest.raises(DaonraError, match=rf"mine\.csv, row 3.*{message}"):
        read(name, edited(name, 1, **cells), tmp_path)


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("life_table_2016", lambda t: t.drop(index=40), "has no row for sex F, age 40"),
        ("life_table_2016", lambda t: t.drop(columns="qx"), "has no column qx"),
        ("fertility_rates_2022", lambda t: t.assign(births_per_1000_women=0.05), "is the unit the same"),
        ("education_parent_to_child", lambda t: t.assign(share=0.5), "for parent_band low add up to 1.5"),
    ],
)
def test_a_wrong_table_is_refused(name, edit, message, tmp_path):
    with pytest.raises(DaonraError, match=message):
        read(name, edit(resource(name)), tmp_path)
