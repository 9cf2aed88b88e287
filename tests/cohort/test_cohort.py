import numpy as np
import pandas as pd
import pytest

from daonra.assumptions.mortality import life_tables, person_years
from daonra.cohort.indicators import cohort_summary
from daonra.cohort.scenario import demography
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES, REGIONS, by_region
from daonra.sources.store import Sources
from models import bundles, cohort, scenario

CLOSED = {"immigrants": 0, "emigrants": 0}


def state(projection):
    return cohort_summary(projection).query("level == 'state'").set_index("year")


def test_a_closed_population_without_births_follows_its_life_table(finished):
    closed = scenario(migration=CLOSED, fertility={"tfr": 0}, mortality={"improvement": 0})
    people = cohort(finished, closed, 2042).population.sum(axis=1)
    lived = person_years(life_tables(bundles(finished)["rates"], closed.mortality, range(2022, 2023))[0])
    assert people[20, :, 20:] == pytest.approx(people[0, :, :-20] * lived[:, 20:] / lived[:, :-20])
    assert not people[20, :, :20].any()


def test_the_growth_of_a_stable_population_solves_lotkas_equation(finished):
    closed = scenario(migration=CLOSED, fertility={"tfr": 3, "postponement": 0}, mortality={"improvement": 0})
    projection = cohort(finished, closed, 2122)
    women = projection.population[:, :, 0].sum(axis=1)
    rates = projection.births_by_age[-1].sum(axis=0) / women[-2]
    lived = person_years(life_tables(bundles(finished)["rates"], closed.mortality, range(2022, 2023))[0, 0])
    growth = (women[-1, :30].sum() / women[-31, :30].sum()) ** (1 / 30)
    assert (rates * lived / 2.045 / growth ** (np.arange(106) + 1)).sum() == pytest.approx(1, abs=0.01)


def test_every_county_balances_and_the_totals_are_the_scenarios(finished):
    projection = cohort(finished, scenario("M3"))
    c = projection.components
    change = c["births"] - c["deaths"] + c["immigrants"] - c["emigrants"] + c["net_internal"]
    assert np.diff(projection.population.sum(axis=(2, 3)), axis=0) == pytest.approx(change[1:], abs=1e-6)
    totals = state(projection).loc[2040]
    assert totals[["immigrants", "emigrants", "tfr"]].tolist() == pytest.approx([70_000, 60_000, 1.3])
    assert totals["net_internal"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("name", ["M1", "M2", "M3"])
def test_regions_get_the_csos_net_migration(finished, name):
    c = cohort(finished, scenario(name)).components
    published = Sources().resource("cso_projected_net_international_migration")
    published = published.query("scenario == @name and year_from == 2032").set_index("region")["net_per_year"]
    assert by_region((c["immigrants"] - c["emigrants"])[13]) == pytest.approx(
        published[list(REGIONS)], abs=150
    )


@pytest.mark.parametrize("census", [2016, 2022])
def test_fixed_flows_repeat_the_chosen_census(finished, census):
    flows = Sources().resource(f"county_migration_{census}").set_index("origin").loc[list(COUNTIES)]
    net = cohort(finished, scenario(moves={"flows": census, "response": 0})).components["net_internal"]
    assert net[20] == pytest.approx(flows.sum().to_numpy() - flows.sum(axis=1).to_numpy(), abs=1)


def test_flows_follow_the_population_to_the_power_of_the_response(finished):
    base = cohort(finished, end_year=2023).population[0]
    for response in (0, 0.5, 1):
        moves = demography(
            bundles(finished), scenario(moves={"response": response}), base, range(2022, 2024)
        ).moves
        assert moves.within(4 * base).sum() == pytest.approx(4**response * moves.within(base).sum())


def test_a_scenario_follows_the_estimates_and_then_joins_its_parent(finished):
    totals = state(cohort(finished, scenario("M2_estimates")))
    assert totals.loc[2024, ["births", "deaths", "immigrants", "emigrants"]].tolist() == pytest.approx(
        [54_200, 34_800, 149_200, 69_900], abs=1
    )
    assert totals.loc[2026, "population"] == pytest.approx(5_525_600, abs=1_000)
    assert totals.loc[2027, "immigrants"] == pytest.approx(
        state(cohort(finished, scenario("M2"))).loc[2027, "immigrants"]
    )
    with pytest.raises(DaonraError, match="no estimates for 2027"):
        cohort(finished, scenario(follow_estimates_to=2030))


def test_more_emigrants_than_people_is_refused(finished):
    with pytest.raises(DaonraError, match=r"migration.emigrants: 1,000,000 in 20\d\d, but only"):
        cohort(finished, scenario(migration={"immigrants": 0, "emigrants": 1_000_000}))


def test_heavy_emigration_never_leaves_a_negative_population(finished):
    projection = cohort(finished, scenario(migration={"immigrants": 0, "emigrants": 400_000}), 2032)
    assert projection.population.min() > -1e-6
    assert state(projection)["emigrants"].loc[2023:].tolist() == pytest.approx([400_000] * 10)


def test_cohort_csv_has_every_level_and_they_add_up(finished):
    table = pd.read_csv(finished / "results/M1/cohort.csv")
    assert list(table) == ["year", "level", "area", "sex", "age", "population"]
    totals = table.groupby(["year", "level"])["population"].sum().unstack()
    assert totals["region"].tolist() == pytest.approx(totals["state"].tolist())
    assert totals["county"].tolist() == pytest.approx(totals["state"].tolist())
