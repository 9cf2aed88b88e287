import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from daonra.config.synthesis import Synthesis
from daonra.core.categories import Education, Marital, Status
from daonra.core.errors import DaonraError
from daonra.harmonise.census import bundle as census
from daonra.harmonise.census.margins import CORE_LABELS, Margins
from daonra.sources.store import Sources
from daonra.synthesis.fit_tests import fit_by_table, tabulate
from daonra.synthesis.population import synthesise
from persons import impossible
from synthesis.made_up import draw, harmonise, margins_of
from synthesis.made_up import saps as saps_of


def assert_consistent(margins):
    by_sex = margins.ages.sum(axis=-1)
    for name in CORE_LABELS:
        table = margins.tables[name]
        assert table.min() >= 0
        np.testing.assert_array_equal(
            table.sum(-1), by_sex if table.shape[1] == 2 else by_sex.sum(1)[:, None]
        )
    status, education = margins.tables["economic_status"], margins.tables["education"]
    np.testing.assert_array_equal(education[..., Education.NA], status[..., [Status.S, Status.NA]].sum(-1))


def test_a_slight_disagreement_is_reconciled_and_reported(saps):
    women = saps.filter(regex="T1_2.*F").iloc[0].sum()
    saps.loc[0, "T1_2MARF"] += 30
    bundle = harmonise(saps)
    assert_consistent(Margins.from_tables(bundle))
    rows = bundle["adjustments"].query("table == 'marital_status'")
    assert rows.iloc[:, :7].to_numpy().tolist() == [
        ["id0", "Area 0", "marital_status", "F", women + 30, women, -30]
    ]


@pytest.mark.parametrize(
    ("column", "value", "table"),
    [
        ("T1_2MARF", 900, r"marital_status \(women\)"),
        ("T8_1_RM", 900, r"economic_status \(men\)"),
        ("T10_4_USF", 900, "education"),
        ("T2_1IEC", 9000, "citizenship"),
        ("T2_3SA", 0, "recent_immigrant"),
        ("T5_2_2PP", 2000, "household_size"),
        ("T14_1_BCM", 500, "industry"),
        ("T1_1AGETT", 15000, "population"),
    ],
)
def test_a_wide_disagreement_is_refused_unless_allowed(saps, column, value, table):
    saps.loc[0, column] = value
    with pytest.raises(
        DaonraError, match=rf"SAPS.*csv: area Area 0 \(id0\), table of {table}.*max_disagreement"
    ):
        harmonise(saps)
    assert_consistent(margins_of(saps, max_disagreement=10))


def test_a_table_that_is_short_in_every_area_is_refused(cells):
    saps = saps_of(draw(cells, 9000))
    saps["T2_1IEC"] //= 3
    with pytest.raises(DaonraError, match=r"citizenship: it counts .* over all areas"):
        harmonise(saps)


def test_an_area_of_mostly_visitors_passes(saps):
    for column in saps.filter(regex="T2_|T5_2"):
        saps.loc[2, column] //= 5
    margins = margins_of(saps)
    assert_consistent(margins)
    assert margins.tables["household_size"][2, 0, -1] > 0.75 * margins.ages[2].sum()


def test_absent_residents_are_left_out_by_whole_households(saps):
    saps.loc[0, ["T5_2_3PP", "T5_2_5PP"]] += [45, 50]
    sizes = margins_of(saps).tables["household_size"][0, 0]
    assert (sizes.sum(), sizes[-1]) == (1500, 0)
    assert not (sizes[:7] % np.arange(1, 8)).any()


def test_tables_that_no_people_could_meet_are_made_possible(cells, seed):
    young = cells.copy()
    young[:, 9:] = 0  # nobody over 19
    saps = saps_of(draw(young, 60))
    for source, target in [("T1_2SGLF", "T1_2WIDF"), ("T8_1_SF", "T8_1_RF"), ("T5_2_4PP", "T5_2_1PP")]:
        saps[target], saps[source] = (
            saps[target] + min(saps[source][0], 15),
            (saps[source] - 15).clip(lower=0),
        )
    saps["T10_4_DF"] = 5
    bundle = harmonise(saps)
    margins = Margins.from_tables(bundle)
    assert (
        margins.tables["economic_status"][0, 0, Status.R]
        == margins.tables["education"][0, 0, Education.D]
        == 0
    )
    assert margins.tables["marital_status"][0, 0, Marital.MAR :].sum() == margins.ages[0, 0, 18:].sum()
    assert bundle["adjustments"]["reason"].str.startswith("more ").sum() >= 4
    people = synthesise(margins, seed, Synthesis()).columns
    assert impossible(people) == {}
    assert fit_by_table(tabulate(people, margins), margins)["absolute_error"].sum() == 0


def test_tables_disturbed_cell_by_cell_still_give_exact_people(cells, seed):
    saps = saps_of(*(draw(cells, 60 + 9 * area, area) for area in range(40)))
    counts = saps.iloc[:, 3:]
    noise = np.random.default_rng(0).choice([-1, 0, 0, 1], counts.shape)
    margins = margins_of(pd.concat([saps.iloc[:, :3], (counts + noise).clip(lower=0)], axis=1))
    assert_consistent(margins)
    people = synthesise(margins, seed, Synthesis()).columns
    assert impossible(people) == {}
    assert fit_by_table(tabulate(people, margins), margins)["absolute_error"].sum() == 0


def test_a_missing_or_wrong_count_is_refused(saps):
    with pytest.raises(DaonraError, match="no column T10_4_PDM"):
        harmonise(saps.drop(columns="T10_4_PDM"))
    saps.loc[3, "T8_1_RF"] = -2
    with pytest.raises(DaonraError, match=r"Area 3 \(id3\), column T8_1_RF: '-2' is not a count"):
        harmonise(saps)


def test_further_attributes_go_to_those_whom_their_tables_count(saps, seed):
    saps.loc[0, ["T8_1_LTUF", "T8_1_LFFJF", "T13_1_POF"]] += [-4, 4, -4]
    persons = synthesise(margins_of(saps), seed, Synthesis())
    people = pd.DataFrame(persons.columns)
    for name in ["social_class", "occupation", "industry"]:
        people[name] = np.array(persons.labels[name])[people[name]]
    status = people["economic_status"]
    assert ((people["industry"] != "not_applicable") == (status == Status.W)).all()
    assert ((people["occupation"] != "not_applicable") == status.isin([Status.W, Status.UNE])).all()
    assert status[people["occupation"] == "seeking_first_job"].tolist() == [Status.UNE] * 4
    men = people.query("area_id == 0 and sex == 1")
    assert (men["industry"] == "construction").sum() == saps["T14_1_BCM"][0]
    assert (men["social_class"] == "unskilled").sum() == saps["T9_1_USM"][0]


def test_a_table_is_added_or_left_out_by_config(saps, towns, seed):
    aged_3 = np.array([(town["age"] >= 3).sum() for town in towns])
    saps = saps.assign(T3_1YES=aged_3 // 3, T3_1NO=aged_3 - aged_3 // 3, T3_1NS=0)
    irish = {"categories": {"yes": "T3_1YES", "no": ["t3_1no", "T3_1NS"]}, "min_age": 3}
    persons = synthesise(margins_of(saps, attributes={"irish": irish, "industry": None}), seed, Synthesis())
    people = persons.columns
    assert "industry" not in people
    assert persons.labels["irish"] == ["yes", "no", "not_applicable"]
    assert ((people["irish"] == 2) == (people["age"] < 3)).all()
    assert np.bincount(people["area_id"][people["irish"] == 0]).tolist() == saps["T3_1YES"].tolist()


def test_a_table_of_other_people_is_refused_unless_rescaled(saps):
    saps = saps.assign(T11_CAR=saps["T1_1AGETT"] // 3, T11_BUS=saps["T1_1AGETT"] // 6)
    travel = {"categories": {"car": "T11_CAR", "bus": "T11_BUS"}}
    with pytest.raises(DaonraError, match="table of travel"):
        harmonise(saps, attributes={"travel": travel})
    margins = margins_of(saps, attributes={"travel": travel | {"rescale": True}})
    assert margins.tables["travel"][0, 0].tolist() == [1000, 500]


def test_a_file_without_a_built_in_further_table_goes_on_without_it(saps, caplog):
    assert set(margins_of(saps.drop(columns=saps.filter(like="T14_1"))).further) == {
        "social_class",
        "occupation",
    }
    assert "no table T14_1" in caplog.text


@pytest.mark.parametrize(
    ("name", "attribute", "message"),
    [
        ("age", {"categories": {"a": "T1"}}, "own columns"),
        ("../x", {"categories": {"a": "T1"}}, "lower-case"),
        ("x", {"categories": {"a": "T1{sex}", "b": "T2"}}, "all columns"),
        ("x", {"categories": {"a": "T1"}, "statuses": ["WORK"]}, "Valid: "),
    ],
)
def test_a_bad_attribute_is_refused(name, attribute, message):
    with pytest.raises(ValidationError, match=message):
        Synthesis(attributes={name: attribute})


def test_bundled_figures_give_the_census_totals():
    sources = Sources()
    margins = Margins.from_tables(census.build(sources, {"geography": "ed"}))
    assert_consistent(margins)
    published = sources.resource("population_by_authority_2022")["population"]
    assert sorted(margins.ages.sum(axis=(1, 2))) == sorted(published)
    assert margins.ages.sum(axis=(0, 2)).tolist() == [2_604_590, 2_544_549]
    state = {name: table.sum(axis=(0, 1)) for name, table in margins.tables.items()}
    assert state["recent_immigrant"][1] == 89_512
    assert state["household_size"][:-1].sum() == 5_046_681
    np.testing.assert_allclose(state["marital_status"], [2_773_334, 1_912_850, 252_872, 210_083], rtol=0.001)
    np.testing.assert_allclose(
        state["economic_status"][:4], [2_320_297, 459_275, 272_318, 657_790], rtol=0.002
    )


def test_real_margins_keep_the_published_counts(real_margins, real_sources):
    assert_consistent(real_margins)
    assert real_margins.ages.shape[0] == 3420
    assert real_margins.ages.sum() == 5_149_139
    saps = real_sources.table("saps_ed").set_index("area_id").loc[real_margins.area_ids]
    for ours, theirs in [
        (real_margins.ages[:, 0, 7], saps["T1_1AGE7F"]),
        (real_margins.ages[:, 1, 85:].sum(axis=1), saps["T1_1AGEGE_85M"]),
        (real_margins.tables["marital_status"][:, 0, Marital.SEP], saps["T1_2SEPF"] + saps["T1_2DIVF"]),
        (real_margins.tables["economic_status"][:, 1, Status.R], saps["T8_1_RM"]),
        (real_margins.tables["recent_immigrant"][:, 0, 1], saps["T2_3OI"]),
    ]:
        np.testing.assert_array_equal(ours, theirs)
    census_ages = (
        real_sources.table("FY006A")
        .query("sex == 'T' and authority != 'Ireland'")
        .groupby("age")["value"]
        .sum()
    )
    np.testing.assert_allclose(real_margins.ages.sum(axis=(0, 1))[:90], census_ages.loc[0:89], rtol=0.02)
