import os
import shutil

import numpy as np
import pandas as pd
import pytest

from daonra import DaonraError
from daonra.evaluation.backtest.scores import coverage, fit_ranges, forecasts, summary
from daonra.harmonise.census.history import growth_trends
from daonra.harmonise.reference import backtest
from daonra.outputs.ranges import area_ranges
from daonra.sources.history import read_history
from daonra.sources.store import Sources
from gathering import digest
from models import bundles
from pipeline import snakemake


def write_history(folder, areas):
    """One zone an ED, each of which has grown at a steady pace of its own."""
    folder.mkdir()
    zones = [f"Z{number:03}" for number in range(len(areas))]
    eds = pd.DataFrame({"area_id": areas["area_id"], "zone": zones, "authority_code": areas["authority"]})
    eds.to_csv(folder / "ed_zones.csv", index=False)
    pace = np.resize([0.0, 0.012, 0.024], len(areas))
    totals = [
        pd.DataFrame(
            {
                "zone": zones,
                "year": year,
                "population": (areas["population"] * np.exp(pace * (year - 2022))).round(),
            }
        )
        for year in (2006, 2011, 2016, 2022)
    ]
    pd.concat(totals).astype({"population": int}).to_csv(folder / "zone_population.csv", index=False)
    return folder


@pytest.fixture
def history(finished, tmp_path):
    return write_history(tmp_path / "earlier censuses", bundles(finished)["areas"]["areas"])


def test_the_workflow_replays_both_periods_and_gives_ranges(finished, history, tmp_path):
    folder = shutil.copytree(finished, tmp_path / "run")
    steady = "scenarios={steady: {destinations: {momentum: 1, size_effect: 0}}}"  # as these zones are
    targets = ["results/backtest/summary.csv", "results/M1/area_ranges.csv", "results/M1/uncertainty.csv"]
    snakemake(
        folder,
        *targets,
        "--config",
        f"history={history}",
        "backtest={seeds: 3, scenario: steady}",
        steady,
        "uncertainty={paths: 10}",
    )
    scores = pd.read_csv(folder / targets[0])
    assert list(scores)[:6] == ["period", "level", "method", "medape", "mape", "share_within_10"]
    errors = scores.query("level == 'ed' and period == '2016-2022'").set_index("method")["mape"]
    assert errors["linear_trend"] < errors["model"] < errors["constant_share"] < errors["no_change"]
    assert set(scores["period"]) == {"2011-2016", "2016-2022"}
    ranges = pd.read_csv(folder / targets[1])
    width = (ranges["high_80"] / ranges["low_80"]).groupby(ranges["year"]).mean()
    assert width[2022] == 1 and width.is_monotonic_increasing and width[2057] > 1.1
    assert pd.read_csv(folder / targets[2]).query("year == 2057").eval("p10 < p50 < p90").all()


class Without2022(Sources):
    """Everything local that dates from after 2016 is scrambled."""

    LOCAL = (
        "saps_ed",
        "saps_authority",
        "FY006A",
        "county_migration_2022",
        "fertility_rates_2022",
        "mover_age_tilts",
    )
    ALSO = (
        "within_county_movers_2022",
        "population_by_county_sex_2022",
        "cso_projected_net_international_migration",
    )

    def scrambled(self, name, table):
        rows = np.ones(len(table), bool) if name in (*self.LOCAL, *self.ALSO) else np.zeros(len(table), bool)
        if name in ("PEA04", "VSA104"):
            rows = (table["year"] > 2016).to_numpy()
        keys = {"year", "age", "age_from", "age_to", "year_from", "year_to"}
        factor = np.where(rows, np.random.default_rng(0).uniform(0.5, 2, len(table)), 1)
        counts = {
            column: table[column] * factor for column in table.select_dtypes("number") if column not in keys
        }
        return table.assign(**counts) if rows.any() else table

    def table(self, name):
        return None if (table := super().table(name)) is None else self.scrambled(name, table)

    def figure(self, name):
        return self.scrambled(name, super().resource(name))


def test_nothing_local_from_after_2016_reaches_the_run_from_2016(finished, history):
    def inputs(sources):
        tables = backtest.period_tables(backtest.build(sources, {"history": str(history)}), 2016)
        tables["censuses"] = tables["censuses"].drop(columns="2022")
        return {name: digest({name: table}) for name, table in tables.items()}

    honest = inputs(Sources(finished / "results/sources"))
    totals = pd.read_csv(history / "zone_population.csv")
    totals.loc[totals["year"] == 2022, "population"] = 1000
    totals.to_csv(history / "zone_population.csv", index=False)
    assert inputs(Without2022(finished / "results/sources")) == honest


def test_counties_need_no_history_and_bundled_figures_are_refused(finished):
    tables = backtest.build(Sources(finished / "results/sources"), {"history": None})
    assert len(tables["2016_areas"]) == 31 and "2011_areas" not in tables
    with pytest.raises(DaonraError, match="needs downloads or a mirror"):
        backtest.build(Sources(), {"history": None})


def test_scores_of_a_worked_example():
    replayed = pd.DataFrame(
        {
            "area_id": ["a", "b"],
            "county": "Clare",
            "2011": [50, 300],
            "2016": [100, 300],
            "2022": [200, 400],
            "simulated": [100, 200],
        }
    )
    table = forecasts(replayed)
    assert table[["linear_trend", "constant_share", "model"]].to_numpy().tolist() == [
        [160, 150, 200],
        [300, 450, 400],
    ]
    scores = summary([table]).query("level == 'ed'").set_index("method")
    assert scores["mape"].tolist() == pytest.approx([37.5, 22.5, 18.75, 0])
    assert scores["share_within_10"].tolist() == [0, 0, 0, 100]


def test_ranges_fitted_on_one_period_cover_80_percent_of_the_next_in_a_random_walk():
    random = np.random.default_rng(0)
    first = np.exp(random.uniform(5, 9, 20_000))
    steps = random.normal(0, 0.4, (3, len(first))) * first**-0.3 * np.sqrt([[5], [5], [6]]) / 2
    censuses = pd.DataFrame(
        first[:, None] * np.exp(np.vstack([0 * first, steps]).cumsum(axis=0).T),
        columns=["2006", "2011", "2016", "2022"],
    )
    table = censuses.assign(area_id="a zone", county="Clare")
    ranges = fit_ranges(table.drop(columns="2022").assign(simulated=table["2011"]))
    assert ranges["power"][0] == pytest.approx(0.5, abs=0.03)
    covered = coverage(ranges, [forecasts(table.assign(simulated=table["2016"]))])
    assert covered["share_covered"].tolist() == pytest.approx([80] * len(covered), abs=3.5)
    low, high = area_ranges(ranges, np.array([200, 6000]), np.array([100.0, 100.0]), np.array(5))
    assert high[0] - low[0] > 2 * (high[1] - low[1])


def test_history_reads_the_same_after_a_spreadsheet(history):
    before = read_history(str(history))
    totals, eds = (pd.read_csv(history / f"{name}.csv") for name in ("zone_population", "ed_zones"))
    totals = totals.assign(
        population=totals["population"].map("{:,}".format), note="x", zone=totals["zone"].str.lower()
    )
    totals.loc["all"] = {"zone": "Total", "population": "1"}
    totals["year"] = totals["year"].astype("Int64")
    text = "Census totals\n\n" + totals.iloc[::-1, ::-1].rename(columns=str.title).to_csv(
        index=False, sep="\t"
    )
    (history / "zone_population.csv").write_text(text, encoding="utf-16")
    (history / "ed_zones.csv").unlink()
    eds.assign(area_id=eds["area_id"].str.upper()).to_excel(history / "ED_Zones.xlsx", index=False)
    after = read_history(str(history))
    pd.testing.assert_frame_equal(growth_trends(after, 2022), growth_trends(before, 2022))
    pd.testing.assert_frame_equal(after.eds, before.eds)


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        (
            "zone_population",
            lambda t: t.assign(population=-t["population"]),
            r"row 2, column population: .* not above zero",
        ),
        ("zone_population", lambda t: pd.concat([t, t[:1]]), "repeats row 2"),
        ("zone_population", lambda t: t[1:], "zone Z000 has no population for 2006"),
        (
            "ed_zones",
            lambda t: t.replace({"zone": {"Z001": "Q"}}),
            "row 3, column zone: .* not in zone_population.csv",
        ),
        ("ed_zones", lambda t: t.assign(authority_code="XX"), "is not a local authority"),
    ],
)
def test_a_faulty_history_is_refused(history, name, spoil, message):
    spoil(pd.read_csv(history / f"{name}.csv")).to_csv(history / f"{name}.csv", index=False)
    with pytest.raises(DaonraError, match=f"{name}.csv.*{message}"):
        read_history(str(history))


@pytest.mark.skipif(
    not os.environ.get("DAONRA_HISTORY"), reason="DAONRA_HISTORY does not name the real zones' censuses"
)
def test_the_simple_methods_score_as_they_are_known_to(real):
    tables = backtest.build(Sources(real / "results/sources"), {"history": os.environ["DAONRA_HISTORY"]})
    replayed = tables["2016_areas"][["area_id", "county"]].join(tables["2016_censuses"]).assign(simulated=1.0)
    scores = summary([forecasts(replayed)]).query("level == 'ed'").set_index("method")["medape"]
    assert scores[["no_change", "linear_trend", "constant_share"]].tolist() == pytest.approx(
        [6.10, 6.27, 4.35], abs=0.005
    )
