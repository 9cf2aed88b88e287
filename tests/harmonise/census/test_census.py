"""Censuses as data: their files, the tables that they lack, their zones, and one that is yet to be taken."""

import shutil

import numpy as np
import pandas as pd
import pytest

import daonra
from daonra.config.load import load_config
from daonra.harmonise.census.areas import area_table, census_counts, filled_columns, filled_tables
from daonra.harmonise.census.filling import SIZE_CODES, SIZES, filled
from daonra.harmonise.census.margins import Margins
from daonra.harmonise.census.saps_arrays import age_groups
from daonra.io.bundles import Bundle
from daonra.sources.store import Sources
from daonra.synthesis.fit_tests import flat_tables
from gathering import build
from pipeline import snakemake, write_config

BY_ED = {"geography": "ed"}
CENSUS_2027 = """
[censuses.2027]
date = 2027-05-09
counts = "residents"
eds = "eds_2027"
authorities = "authorities_2027"
lookup = "lookup_2027"
columns = { T2_3OI = ["T2_3ABROAD"] }

[sources]
lookup_2027 = { kind = "lookup", title = "the EDs of 2027", file = "lookup27.csv" }
eds_2027 = { kind = "saps", title = "Census 2027 by ED", file = "eds27.csv" }
authorities_2027 = { kind = "saps", title = "Census 2027 by authority", file = "authorities27.csv" }
"""


def at(folder, year):
    return Sources(folder / "sources", census=year)


@pytest.mark.long
def test_a_census_of_residents_with_a_split_ed_needs_no_code(with_a_past, tmp_path):
    mirror = shutil.copytree(with_a_past / "mirror", tmp_path / "mirror")
    eds = pd.read_csv(mirror / "SAPS_2022_CSOED3270923.csv", encoding="cp1252")[:-1]
    lookup = pd.read_csv(mirror / "EDACLookupFinal.csv", dtype=str)
    whole = eds["GUID"][0]
    eds.loc[0, "T5_2_1PP":"T5_2_TP"] //= 10  # in a census of those present, it would be full of visitors
    eds = pd.concat([eds, eds[:1]], ignore_index=True).rename(columns={"T2_3OI": "T2_3ABROAD"})
    lookup = pd.concat([lookup, lookup[:1]], ignore_index=True)
    halves = [0, len(eds) - 1]  # each as large as the whole was
    eds.loc[halves, "GUID"] = lookup.loc[halves, "ED_GUID"] = ["north", "south"]
    lookup.loc[halves, "EARLIER_ED"] = whole
    eds.to_csv(mirror / "eds27.csv", index=False)
    lookup.to_csv(mirror / "lookup27.csv", index=False)
    write_config(tmp_path, mirror=str(mirror), census=2027, scale=0.01, seeds=1, end_year=2029)
    (tmp_path / "config/catalogue.toml").write_text(CENSUS_2027)
    snakemake(tmp_path, "results/M1/summary.csv")

    areas = pd.read_csv(tmp_path / "results/M1/areas.csv").pivot(index="area_id", columns="year")[
        "population"
    ]
    assert areas.columns.tolist() == [2027, 2028, 2029]
    counted = eds.set_index("GUID")["T1_1AGETT"]
    assert areas[2027].sum() == pytest.approx(
        counted.sum(), abs=50
    )  # not the April estimate, which is not held
    assert areas.loc[["north", "south"], 2027].tolist() == pytest.approx([counted["north"]] * 2, rel=0.03)
    assert pd.read_csv(tmp_path / "results/base/oddities.csv").empty
    harmonised = tmp_path / "results/harmonised"
    growth = Bundle(harmonised / "history")["trends"]["past_growth"].set_axis(
        Bundle(harmonised / "areas")["areas"]["area_id"]
    )
    assert growth["north"] == growth["south"] == growth.max() > 0.05
    assert set(daonra.load_population(tmp_path / "results", counties="Carlow")["year"]) == {2027}


def test_what_the_ed_file_lacks_adds_up_to_its_authority(with_a_past):
    sources = at(with_a_past, 2016)
    counts, published = census_counts(sources, "ed"), sources.table("saps_ed_2016").set_index("area_id")
    assert counts.set_index("area_id").loc[published.index, published.columns].equals(published)
    assert {"T1_2", "T2_3", "T5_2"} < set(filled_tables(sources, "ed")) and "T6_8_T" not in filled_columns(
        sources, "ed"
    )
    assert filled_tables(at(with_a_past, 2022), "ed") == filled_tables(sources, "authority") == []
    columns = ["T2_3OI", "T8_1_RF", "T5_2_TH"]
    authorities = sources.table("saps_2016").set_index("authority")[columns]
    assert counts.groupby("authority")[columns].sum().loc[authorities.index].equals(authorities)


def test_filled_ages_and_households_agree_with_each_area(with_a_past):
    authority = at(with_a_past, 2016).table("saps_2016").query("authority == 'Carlow'")
    own = {"T1_1AGETM": [700, 0], "T1_1AGETF": [300, 1000], "T1_1AGETT": 1000, "T6_8_O": [500, 300]}
    counts = filled(pd.DataFrame({"authority": "Carlow", **own}), authority)
    assert age_groups(counts).sum(axis=2).tolist() == [[300, 700], [1000, 0]]
    assert counts[SIZE_CODES].sum(axis=1).tolist() == counts["T5_2_TH"].tolist() == [500, 300]
    assert (counts[SIZE_CODES] @ SIZES).tolist() == pytest.approx([980, 980], rel=0.04)


def test_a_filled_table_follows_the_areas_own_ages(with_a_past):
    class WithAHall(Sources):
        def table(self, name):
            table = super().table(name)
            if name == "saps_ed_2016":
                table.loc[0, table.filter(regex=r"^T1_1AGE\d|GE_85").columns] = 0
                table.loc[0, ["T1_1AGE20_24M", "T1_1AGE20_24F", "T1_1AGETT"]] = [500, 500, 1000]
            return table

    margins = Margins.from_tables(build("census", WithAHall(with_a_past / "sources", census=2016), BY_ED))
    married = margins.tables["marital_status"][..., daonra.Marital.MAR].sum(axis=1) / margins.ages.sum(
        axis=(1, 2)
    )
    assert married[0] < 0.05 < 0.3 < married[1]


def test_one_lost_column_is_a_mistake_and_not_filled(with_a_past):
    class Slipped(Sources):
        def table(self, name):
            return super().table(name).drop(columns="T1_2MARF") if name == "saps_ed" else super().table(name)

    with pytest.raises(daonra.DaonraError, match="has no column T1_2MARF, which marital_status needs"):
        build("census", Slipped(with_a_past / "sources"), BY_ED)


def test_zones_know_no_later_census_and_growth_needs_no_history(with_a_past):
    zones = build("zones", at(with_a_past, 2016), BY_ED)["zones"]
    assert zones.filter(like="population").columns.tolist() == ["population_2011", "population_2016"]
    assert zones["dwellings_2016"].equals(area_table(at(with_a_past, 2016), "ed")["dwellings"])
    for year in (2016, 2022):
        carlow = build("history", at(with_a_past, year), BY_ED)["trends"]["past_growth"][:3]
        assert np.ptp(carlow) == pytest.approx(0.024, abs=0.003)


def test_areas_that_are_not_eds_go_on_without_a_past(finished, caplog):
    trends = build("history", Sources(finished / "results/sources"), BY_ED)["trends"]
    assert len(trends) == 93 and not trends.any(axis=None)
    assert "93 of the 93 areas of 2022 are not in the crosswalk" in caplog.text


def test_completions_find_the_eds_of_either_census(with_a_past):
    by_authority = (
        at(with_a_past, 2022).table("NDQ06").query("authority == 'Fingal' and year == 2020")["value"]
    )
    for year in (2016, 2022):
        tables = build("completions", at(with_a_past, year), BY_ED)
        assert tables["areas"]["lea"].value_counts().tolist() == [3] * 31
        own = tables["completions"].query("lea == 'FINGAL, Dublin' and year == 2020")
        assert (
            own["quarter"].tolist() == [1, 2, 3, 4] and own["completions"].tolist() == by_authority.tolist()
        )


def test_the_real_census_of_2016_and_the_real_electoral_areas(real):
    sources = at(real / "results", 2016)
    margins = Margins.from_tables(build("census", sources, BY_ED))
    assert margins.ages.sum() == 4_761_865 and len(margins.area_ids) == 3409
    published = sources.table("saps_ed_2016").set_index("area_id").loc[margins.area_ids]
    assert np.array_equal(flat_tables(margins)["age"], age_groups(published).reshape(3409, -1))
    tables = build("completions", at(real / "results", 2022), BY_ED)
    assert set(tables["areas"]["lea"]) == set(tables["completions"]["lea"])
    assert tables["areas"]["lea"].nunique() == 166


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"residents"', '"sleeping"', "censuses.2027.counts: input should be 'present' or 'residents'"),
        (
            'eds = "eds_2027"',
            'eds = "eds2027"',
            "unknown source of kind saps 'eds2027'. Did you mean 'eds_2027'",
        ),
        ("2027-05-09", "2028-05-09", "censuses.2027: unknown year"),
        ("columns =", "colums =", "unknown key 'colums'"),
        ("[sources]", "[sources", "line 10"),
    ],
)
def test_a_faulty_catalogue_is_named(tmp_path, monkeypatch, old, new, said):
    monkeypatch.chdir(tmp_path)
    write_config(tmp_path)
    (tmp_path / "config/catalogue.toml").write_text(CENSUS_2027.replace(old, new))
    with pytest.raises(daonra.DaonraError, match=f"config/catalogue.toml: .*{said}"):
        load_config()
