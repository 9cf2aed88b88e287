from pathlib import Path

import pandas as pd

import standin
from daonra.runtime.closing import closing_lines, error_lines


def test_a_run_ends_with_headlines_data_and_where_to_look(reported):
    printed = (reported / "printed.txt").read_text(encoding="utf-8")
    people = pd.read_csv(reported / "results/M2/summary.csv").query("level == 'state'")["population"]
    ending = printed[printed.rindex("\nM2: ") :]
    assert f"{people.iloc[0]:,.0f} in 2022, {people.iloc[-1]:,.0f} in 2057" in ending
    for words in (
        standin.NOTICE,
        "Validation: ",
        "results/M1/figures/",
        "projection.xlsx",
        "Open results/report.html",
    ):
        assert words in ending


def test_the_ending_names_what_was_asked_for_and_the_page_last(finished, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("results/figures").mkdir(parents=True)
    Path("results/M1").symlink_to(finished / "results/M1")
    page, *figures = map(Path, ["results/report.html", *(f"results/figures/{n}.png" for n in range(8))])
    for path in (page, *figures):
        path.touch()
    cohort = [Path("results/M1/cohort.csv"), Path("results/M1/cohort_summary.csv")]
    lines = closing_lines([page, *figures], [*cohort, Path("results/M1/provenance.json")], ["Warning: odd"])
    assert lines[0].startswith("M1: ") and lines[1:] == [
        "Warning: odd",
        "",
        "Results:",
        "  results/figures/0.png, 1.png, 2.png, 3.png, 4.png, 5.png and 2 more",
        "Open results/report.html in a browser to look up any place.",
    ]
    assert closing_lines(cohort, cohort)[0].startswith("M1, cohort model: ")


def test_an_error_keeps_the_faults_that_it_lists(tmp_path):
    error = "Error: sites.csv has 2 faults:\n  sites.csv, row 2: one\n  sites.csv, row 3: another"
    (log := tmp_path / "plans.log").write_text(f"Reading\n  a file\n{error}\nUsed 1 s\n")
    assert error_lines([log], 0) == [error]
