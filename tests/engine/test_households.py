"""Households: what always holds, the published shares, the levers, and the mending of what an event breaks."""

import numpy as np
import pandas as pd
import pytest

from daonra import Arrangement, DaonraError, Marital, Sex, load_population
from daonra.core.categories import NOBODY
from daonra.model.mending import one_by_one
from model.test_year import finish, own_event
from models import bundles, scenario, simulation


@pytest.fixture(scope="module", params=[2022, 2057])
def people(finished, request):
    table = load_population(finished / "results", years=request.param)
    return table.set_index("person_id", drop=False).rename_axis(None)


def linked(people, link):
    own = people[people[link].notna()]
    return own, people.loc[own[link]].set_index(own.index)


def test_a_household_is_in_one_area_with_an_adult_and_both_partners(people):
    homes = people.groupby("household_id")
    assert people["household_id"].notna().all() and homes["age"].max().min() >= 18
    assert (homes[["area_id", "communal"]].nunique() == 1).all(axis=None)
    own, partner = linked(people, "partner_id")
    assert len(own) > 0.35 * len(people) and (partner["partner_id"] == own.index).all()
    assert own["household_id"].equals(partner["household_id"]) and own["age"].min() >= 18
    assert not (own["mother_id"] == partner["mother_id"]).any()


def test_the_table_of_types_is_a_recount_of_the_saved_people(finished, people):
    """By the census's definitions, and without the engine."""
    private = people[~people["communal"]]
    home = private["household_id"]
    parents = pd.concat(
        [private[link].where(private[link].map(home) == home) for link in ("mother_id", "father_id")]
    )
    is_child = private["partner_id"].isna() & ~private.index.isin(parents.dropna())
    parents = parents.dropna()[lambda each: is_child[each.index].to_numpy()]
    counts = (
        pd.DataFrame(
            {
                "size": 1,
                "couples": private["partner_id"].notna() / 2,
                "lone": private.index.isin(parents) & private["partner_id"].isna(),
                "children": private.index.isin(parents.index),
            }
        )
        .groupby(home)
        .sum()
    )
    rules = {
        "several_families": counts["couples"] + counts["lone"] > 1,
        "couple_with_children": (counts["couples"] > 0) & (counts["children"] > 0),
        "couple": counts["couples"] > 0,
        "lone_parent": counts["lone"] > 0,
        "non_family": counts["size"] > 1,
    }
    kinds = np.select(list(rules.values()), list(rules), "one_person")
    run = pd.read_parquet(finished / "results/M1/runs/seed_1/areas.parquet")
    run = run[run["year"] == people["year"].iloc[0]].sum(numeric_only=True)
    for kind, own in counts.groupby(kinds):
        assert (run[f"{kind}_households"], run[f"{kind}_persons"]) == (len(own), own["size"].sum())
    assert run.filter(like="households_of").tolist() == np.bincount(counts["size"].clip(upper=5))[1:].tolist()
    assert run["at_work"] == people["economic_status"].eq("W").sum()
    assert run["communal_persons"] == people["communal"].sum()


def test_the_levels_of_households_add_up_to_the_areas(finished):
    table, areas = (pd.read_csv(finished / f"results/M1/{name}.csv") for name in ("households", "areas"))
    assert list(table) == ["year", "level", "area", "household_type", "households", "persons"]
    by_year = areas.groupby("year")[["households", "population", "communal_residents"]].sum()
    for _, rows in table.groupby("level"):
        totals = rows.groupby("year")[["households", "persons"]].sum()
        assert totals.to_numpy() == pytest.approx(by_year[["households", "population"]].to_numpy())
    communal = table.query("level == 'state' and household_type == 'communal'")
    assert not communal["households"].any()
    assert communal["persons"].tolist() == pytest.approx(by_year["communal_residents"].tolist())


def test_families_do_not_decay(people):
    young = people[people["age"] < 15]
    assert (young["mother_id"].notna() & young["father_id"].notna()).mean() > 0.72
    mothers = people.query("sex == 'F' and 38 <= age <= 43 and children_born > 0")
    assert mothers["children_born"].mode().tolist() == [2]
    gaps = people[people["age"] < 18].sort_values("age").groupby("mother_id")["age"].diff().dropna()
    assert (gaps <= 1).mean() < 0.17
    old = people.query("age >= 85 and not communal")
    assert 0.25 < (old["household_id"].map(people["household_id"].value_counts()) == 1).mean() < 0.55


def living(run, arrangement, ages):
    return run.who(arrangement=arrangement, age=ages).sum() / run.who(age=ages).sum()


def test_a_scenario_changes_how_readily_people_leave_home_and_form_unions(finished):
    usual, reluctant, single = (
        finish(finished, scenario(households=lever), 2030)
        for lever in ({}, {"leaving_home": 0.3}, {"unions": 0.5})
    )
    at_home, partnered = Arrangement.WITH_PARENTS, [Arrangement.MARRIED, Arrangement.COHABITING]
    assert living(usual, at_home, range(25, 30)) == pytest.approx(0.33, abs=0.05)  # Census 2022
    assert living(reluctant, at_home, range(25, 30)) > living(usual, at_home, range(25, 30)) + 0.05
    assert living(single, partnered, range(25, 40)) < living(usual, partnered, range(25, 40)) - 0.05


def test_a_years_births_weddings_and_partings(finished):
    model = simulation(finished, end_year=2026)
    run, people = model.run, model.run.people
    order, lived_together, stayed_with_parent = [], [], []
    for _ in range(4):
        size, spouse, partner, born = (
            people.size,
            people.spouse.copy(),
            people.partner.copy(),
            people.children_born.copy(),
        )
        model.step()
        babies = np.arange(size, people.size)[~people.recent_immigrant[size:]]
        mothers = people.mother[babies]
        assert np.array_equal(people.father[babies], people.partner[mothers])
        order = order or born[mothers[mothers < size]].tolist()  # the published shares are the first year's
        wed = np.flatnonzero((people.spouse[:size] != spouse) & (people.spouse[:size] != NOBODY))
        lived_together += (partner[wed] == people.spouse[wed]).tolist()
        parted = np.flatnonzero(
            (partner != NOBODY) & (people.partner[:size] != partner) & people.present[:size]
        )
        parted = parted[people.present[partner[parted]]]
        children = run.find(age=range(1, 18))
        children = children[
            np.isin(people.mother[children], parted) & np.isin(people.father[children], parted)
        ]
        stayed_with_parent += (
            people.household[children] == people.household[people.mother[children]]
        ).tolist()
    assert np.bincount(order)[:2] / len(order) == pytest.approx([0.388, 0.348], abs=0.04)
    assert np.mean(lived_together) > 0.75
    assert len(stayed_with_parent) > 100 and np.mean(stayed_with_parent) == pytest.approx(0.9, abs=0.08)


def test_new_couples_are_as_far_apart_in_age_as_the_table_says(finished):
    def gap(years):
        table = bundles(finished)["lifecourse"]["parameters"]
        table = table.assign(value=table["value"].mask(table["name"] == "partner_age_gap", years))
        model = simulation(finished, lifecourse=bundles(finished)["lifecourse"] | {"parameters": table})
        people, single = model.run.people, model.run.find(sex=Sex.F, arrangement=Arrangement.SHARING)
        model.step()
        women = single[people.partner[single] != NOBODY]
        return np.median(people.age[people.partner[women]].astype(int) - people.age[women])

    assert gap(-3) < 0 < gap(6) - 2


def test_a_household_too_large_to_count_is_refused(finished):
    run = simulation(finished).run
    *everyone, host = run.find()
    with pytest.raises(DaonraError, match="a household cannot hold more than 65,535 people"):
        run.join(one_by_one(np.array(everyone)), np.full(len(everyone), host))


def test_families_stay_what_they_were_in_a_household_of_many(finished):
    run = simulation(finished).run
    people, lone_parents = run.people, run.find(arrangement=Arrangement.LONE_PARENT)
    heads = np.append(run.find(arrangement=Arrangement.MARRIED)[::2000], lone_parents[::500])
    families = run.households.members(np.unique(people.household[heads]))
    before = people.arrangement[families.rows]
    run.join(families, np.full(len(families.sizes), families.heads[0]))
    assert run.households.of(heads)["size"].min() == len(before) > 50
    assert np.array_equal(people.arrangement[families.rows], before)


def test_brothers_and_sisters_never_pair_off(finished):
    def one_family(base):
        """Everyone of 20 to 49 is the child of one woman."""
        mother = base["person_id"][(base["age"] == 70) & (base["sex"] == Sex.F)][0]
        return base | {
            "mother_id": np.where((base["age"] >= 20) & (base["age"] < 50), mother, base["mother_id"])
        }

    model = simulation(finished, end_year=2023, change=one_family)
    people = model.run.people
    before = people.partner.copy()
    model.step()
    new = np.flatnonzero(
        (people.partner[: len(before)] != before) & (people.partner[: len(before)] != NOBODY)
    )
    new = new[people.mother[new] != NOBODY]
    assert len(new) > 10 and (people.mother[new] != people.mother[people.partner[new]]).all()


@pytest.mark.parametrize(
    "body",
    [
        "run.move(run.choose('x', 0.2), 7)",
        "run.remove(run.choose('x', 0.3, run.who(age=range(25, 50))), 'emigrants')",
        "run.remove(run.find(area=4, age=range(18, 106)), 'deaths')",
        "people.marital_status[run.find(marital_status=Marital.MAR, sex=Sex.M, age=range(40, 50))] = Marital.SEP",
    ],
)
def test_an_event_that_knows_nothing_of_households_leaves_them_whole(finished, tmp_path, body):
    run = finish(finished, own_event(tmp_path, body), 2024)
    people, here = run.people, run.find()
    homes = pd.DataFrame(
        {name: getattr(people, name)[here] for name in ("household", "area", "age")}
    ).groupby("household")
    assert homes["age"].max().min() >= 18 and homes["area"].nunique().max() == 1
    partnered = here[people.partner[here] != NOBODY]
    assert np.array_equal(people.household[partnered], people.household[people.partner[partnered]])
    assert (people.marital_status[here[people.spouse[here] != NOBODY]] == Marital.MAR).all()


@pytest.mark.parametrize(
    ("link", "said"),
    [("household", "without one household in their own area"), ("partner", "partners who live apart")],
)
def test_the_check_of_households_can_fail(finished, link, said):
    run = simulation(finished).run
    first, last = run.find(arrangement=Arrangement.ALONE)[[0, -1]]
    run.people.kin[link][first] = NOBODY if link == "household" else last
    with pytest.raises(DaonraError, match=said):
        run.check_households()
