import pkgutil
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import standin
from daonra.core.errors import DaonraError
from daonra.report.catalogue import SCENARIO_FIGURES, VALIDATION_FIGURES
from daonra.report.figures import backtest, maps, national, regional, small_areas
from daonra.report.results import Results
from report.reading import MARKUP, awkward_results, inputs_in, results_in

DRAWINGS = SCENARIO_FIGURES | {f"validation {name}": each for name, each in VALIDATION_FIGURES.items()}


def words_of(sheet, source, path):
    sheet.save([path], source)
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


@pytest.mark.parametrize("name", [name for name in DRAWINGS if not name.startswith("backtest")])
def test_each_figure_gives_its_units_and_source(reported, tmp_path, name):
    drawing = DRAWINGS[name]
    results = results_in(reported, drawing.reads)
    sheet = pkgutil.resolve_name(f"daonra.report.figures.{drawing.function}")(results)
    words = words_of(sheet, results.source(drawing.local), tmp_path / "figure.svg")
    assert sheet.units in words
    assert "from a mirror of CSO tables" in words
    assert (standin.NOTICE in words) == drawing.local
    assert not re.search(r"\bnan\b", words)


def test_the_population_figure_draws_the_summaries(reported):
    names = ["M1", "M3"]
    (axes,) = national.population(results_in(reported, SCENARIO_FIGURES["population"].reads, names)).axes
    lines = {line.get_label(): line.get_ydata() for line in axes.lines}
    for name in names:
        state = pd.read_csv(reported / "results" / name / "summary.csv").query("level == 'state'")
        assert lines[name] * 1e6 == pytest.approx(state["population"].to_numpy())


def test_area_paths_are_of_the_extreme_areas_with_back_test_ranges(reported):
    smallest, _, largest = small_areas.area_paths(
        results_in(reported, SCENARIO_FIGURES["area_paths"].reads)
    ).axes
    ranges = pd.read_csv(reported / "results/M1/area_ranges.csv").query("year == 2057")
    for axes, row in ((smallest, ranges["population"].idxmin()), (largest, ranges["population"].idxmax())):
        assert axes.lines[0].get_ydata()[-1] == pytest.approx(ranges.loc[row, "population"], abs=0.051)
        band = axes.collections[0].get_paths()[0].vertices
        assert set(band[band[:, 0] == 2057, 1]) == set(ranges.loc[row, ["low_80", "high_80"]])


def test_periods_are_yearly_means_and_the_last_may_be_short():
    years = list(range(2022, 2030))
    rows = pd.DataFrame(
        {
            "births": np.arange(8) * 1000.0,
            "deaths": 0,
            "net_internal": 0,
            "immigrants": 3000,
            "emigrants": 1000,
        },
        years,
    )
    periods = regional.by_period(rows, years)
    assert periods["births"].to_dict() == {"2022–27": 3, "2027–29": 6.5}
    assert periods["net_international"].tolist() == [2, 2]


def test_a_map_without_boundaries_says_where_they_come_from(reported, tmp_path):
    inputs = inputs_in(reported, SCENARIO_FIGURES["map_growth"].reads) | {
        "boundaries": tmp_path / "harmonised/boundaries"
    }
    with pytest.raises(DaonraError, match=r"no boundaries.*ed_boundaries_2022\.geojson"):
        maps.growth(Results(inputs, ["M1"]))


def test_a_name_with_markup_stays_text_and_a_figure_is_reproducible(reported, tmp_path):
    results = awkward_results(reported, (*SCENARIO_FIGURES["population"].reads, "areas"), tmp_path)
    for name in "ab":
        assert MARKUP in words_of(national.population(results), "$1 and $2", tmp_path / f"{name}.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


def test_the_back_test_figure_of_counties_alone_says_what_eds_need(tmp_path):
    rows = pd.DataFrame(
        {"period": "2016-2022", "level": "county", "method": ["no_change", "model"], "medape": [7.5, 1.25]}
    )
    rows.to_csv(tmp_path / "summary.csv", index=False)
    rows[:0].assign(size="").to_csv(tmp_path / "by_size.csv", index=False)
    sheet = backtest.totals(
        Results(
            {"backtest": [tmp_path / "summary.csv"], "backtest_by_size": [tmp_path / "by_size.csv"]}, ["M1"]
        )
    )
    assert {bars.get_label(): bars[0].get_height() for bars in sheet.axes[0].containers} == {
        "This model": 1.25,
        "No change": 7.5,
    }
    assert "`history`" in words_of(sheet, "", tmp_path / "figure.svg")
