import re

import numpy as np
import pandas as pd
import pytest
import yaml

from daonra.config.housing import HEAD_BANDS
from daonra.config.keyed import band_names
from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITIES
from daonra.evaluation.reports import beside_esri_2024, period_mean
from daonra.sources.store import Sources
from layers import Model, example, scenario
from pipeline import ROOT

CENSUS_HOUSEHOLDS, CENSUS_DWELLINGS = 1_841_152, 2_112_121


def by_area(table):
    return table.set_index(["area", "year"]).sort_index()


class Without(Sources):
    def __init__(self, folder, *absent):
        super().__init__(folder)
        self.absent = absent

    def table(self, name):
        return None if name in self.absent else super().table(name)


def test_the_base_year_is_the_census(bundled):
    table = bundled.housing(scenario())
    assert list(table)[:7] == [
        "year",
        "level",
        "area",
        "households",
        "household_formation",
        "obsolescence",
        "demand",
    ]
    base = table.query("year == 2022").set_index("area")
    assert base.loc["Ireland", ["households", "dwellings"]].tolist() == pytest.approx(
        [CENSUS_HOUSEHOLDS, CENSUS_DWELLINGS]
    )
    known = Sources().resource("population_by_authority_2022").set_index("authority")["households"].dropna()
    assert base.loc[known.index, "households"].to_numpy() == pytest.approx(known.to_numpy())
    assert base["demand"].isna().all()
    assert table["recent_completions"].isna().all()


def test_demand_is_new_households_and_lost_dwellings(bundled):
    table = bundled.housing(
        scenario(housing={"obsolescence": 0.005, "obsolescence_by_authority": {"co. mayo": 0.01}})
    )
    rows = by_area(table)
    assert rows.loc[("Mayo", 2023), "obsolescence"] == pytest.approx(682.82)
    assert rows.loc[("Sligo", 2023), "obsolescence"] == pytest.approx(168.555)
    sligo = rows.loc["Sligo"]
    assert (sligo["demand"] - sligo["obsolescence"]).sum() == pytest.approx(
        sligo["households"][2040] - 26_855
    )
    sums = (
        table.query("year > 2022").groupby(["level", "year"])[["households", "demand", "demand_index"]].sum()
    )
    assert sums.loc["authority"].to_numpy() == pytest.approx(sums.loc["state"].to_numpy(), abs=1e-6)


def test_the_index_is_the_share_of_demand_less_the_share_of_people(bundled):
    year = bundled.housing(scenario()).query("year == 2030").set_index("area")
    shares = year.loc["Meath", ["demand", "population"]] / year.loc["Ireland", ["demand", "population"]]
    assert year.loc["Meath", "demand_index"] == pytest.approx(100 * (shares["demand"] - shares["population"]))


def test_headship_converges_in_a_straight_line(bundled):
    none = {"rates": dict.fromkeys(band_names(HEAD_BANDS), 0), "by": 2032}
    constant, falling = (
        by_area(bundled.housing(scenario(housing={"headship": headship})))["households"]["Ireland"]
        for headship in ({}, none)
    )
    assert (falling / constant)[[2022, 2027, 2032, 2040]].tolist() == pytest.approx([1, 0.5, 0, 0])


def test_converging_to_a_census_gives_its_rates(bundled):
    chosen = scenario(housing={"headship": {"census": 2011}})
    ages = bundled.project(chosen).population[-1].sum(axis=(0, 1))
    rates = Sources().resource("headship_rates_1996_2016").query("year == 2011")
    expected = sum(
        ages[row.age_from : row.age_to + 1].sum() * row.headship_rate for row in rates.itertuples()
    )
    assert by_area(bundled.housing(chosen))["households"]["Ireland", 2040] == pytest.approx(
        expected, rel=0.002
    )


def test_an_estimate_says_what_it_lacks(bundled):
    with pytest.raises(DaonraError, match=r"housing.obsolescence: an estimate needs .* NDQ06"):
        bundled.housing(scenario(housing={"obsolescence": "estimated"}))


@pytest.mark.parametrize(
    ("housing", "message"),
    [
        ({"obsolescence": 0.25}, "housing.obsolescence: 0.25 is not a fraction .* 0.0025"),
        ({"obsolescence": "guess"}, "nor estimated or estimated_by_authority"),
        (
            {"obsolescence_by_authority": {"Fingall": 0}},
            "unknown local authority 'Fingall'. Did you mean 'Fingal'",
        ),
        ({"headship": {"census": 2012}}, "housing.headship.census: input should be 1996"),
        ({"headship": {"rates": {"25-29": 35}}}, "housing.headship.rates.25-29"),
    ],
)
def test_bad_assumptions_are_named(housing, message):
    with pytest.raises(DaonraError, match=message):
        scenario(housing=housing)


def test_the_esris_periods_are_averaged_and_a_short_run_gives_a_gap():
    table = pd.DataFrame({"year": range(2022, 2036), "level": "state", "area": "Ireland", "obsolescence": 1})
    table = table.assign(household_formation=table["year"] - 2000, demand=table["year"] - 1999)
    ours = beside_esri_2024(Sources().resource("esri_housing_demand"), {("M1", "housing"): table})
    assert ours.iloc[0].tolist() == ["M1", 2023, 2030, 26.5, 1, 27.5, 44_000, 35_000, 53_000]
    assert np.isnan(ours["demand"][1])


@pytest.mark.parametrize("absent", [(), ("saps_authority",)])
def test_every_authority_starts_at_its_census_count(real, real_sources, absent):
    table = Model(Without(real / "results/sources", *absent), end_year=2023).housing(scenario())
    base = table.query("year == 2022").set_index("area")["households"]
    census = real_sources.table("saps_authority").set_index("authority")["T5_2_TH"]
    assert base["Ireland"] == pytest.approx(CENSUS_HOUSEHOLDS)
    assert base[census.index].to_numpy() == pytest.approx(census.to_numpy(), rel=1e-4 if absent else 1e-9)


def test_a_census_file_without_dwellings_gives_way_to_the_bundled_figures(real):
    class NoDwellings(Sources):
        def table(self, name):
            table = super().table(name)
            return table.drop(columns="T6_8_T") if str(name).startswith("saps") else table

    table = Model(NoDwellings(real / "results/sources"), end_year=2023).housing(scenario())
    assert table.loc[0, ["households", "dwellings"]].tolist() == pytest.approx(
        [CENSUS_HOUSEHOLDS, CENSUS_DWELLINGS]
    )


def test_completions_and_estimated_obsolescence_follow_ndq06(real_sources):
    model = Model(real_sources, end_year=2030)
    built = (
        real_sources.table("NDQ06")
        .query("authority == 'Donegal'")
        .set_index(["year", "quarter"])["value"]
        .sort_index()
    )
    rows = by_area(model.housing(scenario(housing={"obsolescence": "estimated_by_authority"})))
    assert rows.loc[("Donegal", 2023), "completions"] == built[(2022, 2) : (2023, 1)].sum()
    assert rows.loc[("Donegal", 2030), "recent_completions"] == pytest.approx(built.tail(12).sum() / 3)
    lost_a_year = (built[(2016, 2) : (2022, 1)].sum() - (85_990 - 83_931)) / 6
    assert rows.loc[("Donegal", 2023), "obsolescence"] == pytest.approx(lost_a_year * 85_990 / 83_931)
    assert rows.loc[("Kerry", 2023), "obsolescence"] == 0  # its stock outgrew its completions


def test_a_base_year_between_censuses_lies_between_their_counts(real_sources):
    table = Model(real_sources, cohort={"base_year": 2018}, end_year=2023).housing(scenario())
    assert 1_702_289 < period_mean(table, "households", "Ireland", 2018, 2018) < CENSUS_HOUSEHOLDS
    assert set(table["area"]) == {"Ireland", *AUTHORITIES}


def test_the_2020_report_is_reproduced(real_sources):
    table = (
        Model(real_sources, **example("esri_2020")).beside("esri_2020").query("scenario == 'esri_baseline'")
    )
    gaps = table.set_index("published")["difference_percent"].abs()
    assert gaps[5_665_500] < 1
    assert gaps[28_111] < 10
    counties = table.query("area != 'Ireland'")["difference_percent"].abs()
    assert len(counties) == 26
    assert counties.mean(skipna=False) < 3


@pytest.mark.parametrize(
    ("page", "result"),
    [
        ("planner/housing-demand", "housing"),
        ("demographer/economy", "housing"),
        ("demographer/labour-force", "labour"),
    ],
)
def test_the_scenario_in_the_docs_runs_and_differs_from_its_parent(page, result):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    config = yaml.safe_load(re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1])
    model = Model(Sources(), **config, end_year=2030)
    own, parent = (model.config.scenario(name) for name in (*config["scenarios"], "M2"))
    if result == "labour":
        assert model.labour(own).active[-1, 0].sum() > model.labour(parent).active[-1, 0].sum() + 5_000
    else:
        assert (model.housing(own)["demand"] - model.housing(parent)["demand"]).abs().max() > 100
