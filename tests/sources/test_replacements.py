import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from daonra.config.catalogue import replaceable, resource_paths
from daonra.core.errors import DaonraError
from daonra.sources.replacements import read_replacement
from daonra.sources.schemas import SCHEMAS
from daonra.sources.store import Sources
from sources.forms import EUROPEAN, WORKBOOK, forms, save

resource = Sources().resource


def read(name, table, folder, *form):
    return read_replacement(save(table, folder / "mine.csv", *form), name)[0]


def edited(name, row, **cells):
    table = resource(name).astype(object)
    table.loc[row, list(cells)] = list(cells.values())
    return table


def scaled(table, rows, factor):
    last = table.columns[-1]
    return table.assign(**{last: table[last].mask(table.eval(rows), table[last] * factor)})


ROUND_THOUSANDS = "esri_housing_demand"


def test_a_table_of_round_thousands_is_ambiguous_with_points_but_not_in_a_workbook(tmp_path):
    table = resource(ROUND_THOUSANDS)
    with pytest.raises(DaonraError, match=r"\.000' may be a decimal or thousands"):
        read(ROUND_THOUSANDS, table, tmp_path, EUROPEAN)
    assert_frame_equal(read(ROUND_THOUSANDS, table, tmp_path, WORKBOOK), table)


@pytest.mark.parametrize("name", [name for name in SCHEMAS if name != ROUND_THOUSANDS])
def test_every_resource_survives_a_spreadsheet_and_raises_no_doubt(name, tmp_path):
    for form in (EUROPEAN, WORKBOOK)[: 1 + (len(resource(name)) < 100)]:
        table, doubts = read_replacement(save(resource(name), tmp_path / "mine.csv", form), name)
        assert_frame_equal(table, resource(name))
        assert doubts == []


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


def test_a_mapping_can_be_changed_and_an_authority_given_a_target(tmp_path):
    table = edited("education_levels", 2, band="middle")
    assert read("education_levels", table, tmp_path)["band"].tolist() == table["band"].tolist()
    table = resource("housing_targets")
    table.loc[len(table)] = ["Co. Carlow", 2025, 600]
    assert read("housing_targets", table, tmp_path).iloc[-1].tolist() == ["Carlow", 2025, 600]


def test_every_table_has_a_schema_that_covers_its_numbers():
    assert set(SCHEMAS) == set(resource_paths()) & set(replaceable())
    for name, schema in SCHEMAS.items():
        table = resource(name)
        numbers = (
            table["name"]
            if schema.lists_parameters
            else table.drop(columns=schema.keys).select_dtypes("number")
        )
        assert set(schema.measures) == set(numbers), name
        assert not schema.keys or not table.duplicated(schema.keys).any(), name


@pytest.mark.parametrize(
    ("name", "cells", "message"),
    [
        ("life_table_2016", {"qx": 1.5}, "column qx: '1.5' is not possible: qx is a fraction, from 0 to 1"),
        ("life_table_2016", {"qx": -0.1}, "column qx: '-0.1' is not possible"),
        ("life_table_2016", {"qx": ".."}, "column qx: '..' stands where a value is needed"),
        ("life_table_2016", {"sex": "X"}, "column sex: 'X' is not one of F, M"),
        ("life_table_2016", {"age": 0}, "repeats row 2"),
        ("life_table_2016", {"age": 140}, "column age: age 140 is not in the bundled table"),
        ("fertility_rates_2022", {"births_per_1000_women": 1200}, "per 1,000 women, from 0 to 1,000"),
        ("population_by_county_sex_2022", {"county": "Antrim"}, "column county: 'Antrim' is not one of"),
        ("population_by_county_sex_2022", {"population": 10.5}, "is not a whole number"),
        (
            "marriage_parameters",
            {"value": 3},
            "column value: '3' is not possible: same_sex_share_of_marriages is a",
        ),
        ("education_dropout_outcomes", {"at_work": 0.9}, "the shares for level LS add up to 1.5,"),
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
        ("life_table_2016", lambda t: t.assign(qx=1 - t["qx"]), "where 1 <= age <= 50, qx is from 0 to 0.1"),
        ("life_table_2016", lambda t: t.assign(qx=0), "where 80 <= age <= 95, qx is from 0.001 to 1"),
        (
            "fertility_rates_2022",
            lambda t: scaled(t, "region == 'West'", 0.001),
            "for region West averages 0.04.*unit",
        ),
        ("population_change_2022_2026", lambda t: t.assign(deaths_k=3500), "It must be thousands"),
        (
            "marriage_parameters",
            lambda t: scaled(t, "name == 'married_persons'", 0),
            "row 6, column value: '0",
        ),
        (
            "household_parameters",
            lambda t: scaled(t, "name == 'first_births_percent'", 2),
            "must hold that first_b",
        ),
        ("education_parent_to_child", lambda t: t.assign(share=0.5), "for parent_band low add up to 1.5"),
    ],
)
def test_a_wrong_table_is_refused(name, edit, message, tmp_path):
    with pytest.raises(DaonraError, match=message):
        read(name, edit(resource(name)), tmp_path)


@pytest.mark.parametrize(
    ("name", "rows", "factor", "message"),
    [
        (
            "fertility_rates_2022",
            "region == 'West'",
            0,
            "for region West averages 0 where the bundled table has 4",
        ),
        (
            "within_county_movers_2022",
            "county == 'Cavan'",
            10,
            "for county Cavan is 19,730 where the bundled",
        ),
        (
            "family_parameters",
            "name == 'partner_age_gap'",
            6,
            "row 2: partner_age_gap is 12. It is read as years",
        ),
        (
            "international_migrants_region",
            "region == 'Dublin'",
            1.2,
            "add up to 1.074, and are scaled to add up to 1",
        ),
        ("education_adult_student_shares", "age_from > 0", 1.5, None),
    ],
)
def test_an_unlikely_table_is_read_with_one_doubt(name, rows, factor, message, tmp_path):
    mine = scaled(resource(name), rows, factor)
    table, doubts = read_replacement(save(mine, tmp_path / "mine.csv"), name)
    assert_frame_equal(table, mine, check_dtype=False)
    assert [message in doubt for doubt in doubts] == [True] * bool(message)
