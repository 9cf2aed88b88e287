import pytest

from daonra.report.about import assumptions, bearable, path_in_words
from report.reading import results_in


@pytest.mark.parametrize(
    ("value", "shown"), [(12, 10), (97.6, 100), (1234, 1230), (-56_789, -56_800), (0, 0)]
)
def test_figures_are_rounded_to_what_they_can_bear(value, shown):
    assert bearable(value) == shown


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ({"2023": 130, "2032": 70}, "130 in 2023, 70 from 2032"),
        ({"1990": 50}, "50 throughout"),
        (
            {"2030": 10, "2040": 30, "2045": 30, "2050": 10},
            "10 from 2023 to 2030, 30 from 2040 to 2045, 10 from 2050",
        ),
        ({"2013": 0, "2113": 100}, "10 in 2023, 44 in 2057"),
    ],
)
def test_an_assumption_is_given_with_the_years_in_which_it_turns(points, words):
    assert path_in_words(points, 2023, 2057, ".0f").replace("\n", " ") == words


@pytest.mark.parametrize("sites", ["lists/tier 1.xlsx", {"file": "lists/tier 1.xlsx", "sheet": "2027"}])
def test_a_list_of_sites_goes_by_its_files_name(reported, monkeypatch, sites):
    results = results_in(reported, ("summary", "provenance"))
    config = results.config()
    config["scenarios"]["M1"]["dwellings"]["sites"] = sites
    monkeypatch.setattr(results, "config", lambda scenario=None: config)
    assert assumptions(results, "M1")["Sites from"] == "tier 1.xlsx"
