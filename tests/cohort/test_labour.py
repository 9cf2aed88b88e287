import numpy as np
import pandas as pd
import pytest

from daonra.cohort.labour import assumption_table, change_table, labour_table
from daonra.core.errors import DaonraError
from daonra.harmonise.rates.labour import surveyed
from daonra.sources.store import Sources
from layers import Model, example, scenario

LFS_2022 = 2_722_300  # QLF18, second quarter


@pytest.fixture(scope="module")
def bundled():
    return Model(Sources(), end_year=2040)


def state(table):
    return table[table["area"] == "Ireland"]


def rate(force, group, age):
    return assumption_table(force).set_index(["group", "age_from", "year"]).sort_index().loc[group, age]


def test_the_base_year_has_the_surveys_rates_and_total(bundled):
    table = labour_table(bundled.labour(scenario()))
    assert list(table)[:6] == ["year", "area", "sex", "age_from", "age_to", "labour_force"]
    base = state(table).query("year == 2022")
    assert base["labour_force"].sum() == pytest.approx(LFS_2022, rel=0.002)
    for row in Sources().resource("ilo_rates_by_age_sex_2022").itertuples():
        bands = base[base["sex"].eq(row.sex) & base["age_from"].between(row.age_from, row.age_to)]
        assert bands["participation_rate"].to_numpy() == pytest.approx(row.participation_percent)


def test_regions_add_up_to_the_state(bundled):
    totals = labour_table(bundled.labour(scenario())).groupby(["level", "year"])["labour_force"].sum()
    assert totals["region"].to_numpy() == pytest.approx(totals["state"].to_numpy())


def test_constant_rates_leave_only_the_demographic_effect(bundled):
    change = change_table(bundled.labour(scenario()))
    assert change["participation_effect"].abs().max() < 1e-6
    assert state(change).query("year == 2040")["demographic_effect"].sum() > 400_000


def test_a_path_runs_from_the_observed_rate_and_counts_as_participation(bundled):
    force = bundled.labour(scenario(labour={"participation": {"men": {"60-64": {2032: 0.798}}}}))
    assert rate(force, "men", 60)["participation"][[2022, 2027, 2040]].tolist() == pytest.approx(
        [0.698, 0.748, 0.798]
    )
    men = (
        state(labour_table(force))
        .query("year == 2040 and sex == 'M' and age_from == 60")["population"]
        .item()
    )
    change = state(change_table(force)).query("year == 2040")
    assert change["participation_effect"].sum() == pytest.approx(0.1 * men)
    assert np.allclose(change["change"], change["demographic_effect"] + change["participation_effect"])


@pytest.mark.parametrize(
    ("labour", "sex", "age", "group"),
    [
        ({"students": {"M": {"20-24": 1}}}, "M", 20, "male_students"),
        ({"students": {"F": {"15 - 19": 0}}}, "F", 15, "female_non_students"),
        ({"married": {"30-34": 1}}, "F", 30, "married_women"),
    ],
)
def test_a_band_that_is_all_one_group_has_its_rate(bundled, labour, sex, age, group):
    force = bundled.labour(scenario(labour=labour))
    band = state(labour_table(force)).set_index(["year", "sex", "age_from"])["participation_rate"]
    assert band[2030, sex, age] == pytest.approx(100 * rate(force, group, age)["participation"][2030])
    assert abs(band[2030, sex, age] - band[2022, sex, age]) > 2


def test_a_trend_fades_out_and_spares_the_young(bundled):
    force = bundled.labour(scenario(labour={"trend_years": 10}))
    older = rate(force, "men", 60)["participation"]
    slope = Sources().resource("participation_trends").query("sex == 'M' and age_from == 60").iloc[0, -1]
    odds = older / (1 - older)
    assert np.log(odds[2032] / odds[2022]) == pytest.approx(5 * slope)
    assert older[2040] == older[2032]
    assert rate(force, "male_students", 20)["participation"].nunique() == 1


@pytest.mark.parametrize(
    ("labour", "message"),
    [
        ({"participation": {"men": {"20-24": 0.5}}}, "labour.participation.men: unknown age band '20-24'"),
        ({"married": {"25-29": 21}}, "labour.married.25-29: 21 is not between 0 and 1"),
    ],
)
def test_bad_assumptions_are_named(labour, message):
    with pytest.raises(DaonraError, match=message):
        scenario(labour=labour)


def test_another_base_year_needs_the_survey():
    with pytest.raises(DaonraError, match=r"2016 needs .* QLF18"):
        surveyed(Sources(), 2016)


def test_the_bundled_rates_and_trends_are_the_surveys(real):
    for ours, published in zip(
        surveyed(Sources(), 2022), surveyed(Sources(real / "results/sources"), 2022), strict=True
    ):
        assert ours == pytest.approx(published, abs=1e-5)


def test_2037_is_near_the_csos(real):
    table = Model(Sources(real / "results/sources"), end_year=2037).beside("cso_labour_force")
    assert table["published"].tolist() == [3_307_000, 3_182_100]
    assert (table["difference_percent"].abs() < 1).all()


def test_the_2013_report_is_reproduced(real):
    table = Model(Sources(real / "results/sources"), **example("cso_2013")).beside("cso_2013")
    gaps = pd.Series(
        table["difference_percent"].abs().to_numpy(), [table["measure"], table["year_to"]]
    ).sort_index()
    assert (gaps["population", 2046] < 1).tolist() == [True] * 6
    assert (gaps["labour_force", 2026] < 1.5).tolist() == [True] * 3
    assert (gaps["participation_effect", 2026] < 1.5).tolist() == [True] * 3
