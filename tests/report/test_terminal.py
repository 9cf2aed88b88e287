import pandas as pd

import standin
from daonra.config.report import ReportSettings
from daonra.core.paths import ROOT
from daonra.runtime import fingerprint
from daonra.runtime.progress import year_progress
from pipeline import snakemake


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


def test_progress_is_a_line_now_and_then_with_the_time_left(capsys):
    seconds = iter([0, 30, *range(32, 200, 2)])  # a slow first year, then two seconds each
    report = year_progress("M1 seed 2", 2022, 2042, clock=lambda: next(seconds))
    for year in range(2023, 2043):
        report(year)
    assert capsys.readouterr().err.splitlines() == [
        "M1 seed 2: 2024 of 2042 (10%), about 36 s left",
        "M1 seed 2: 2032 of 2042 (50%), about 20 s left",
        "M1 seed 2: 2040 of 2042 (90%), about 4 s left",
    ]


def test_scenarios_to_show_may_be_typed_as_one_text():
    assert ReportSettings(report_scenarios="M2, mine,M2").report_scenarios == ["M2", "mine"]


def test_an_unknown_scenario_to_show_is_refused(tmp_path):
    done = snakemake(tmp_path, "--config", "report_scenarios=[M1,M22]", check=False)
    assert "report_scenarios: unknown scenario 'M22'. Did you mean 'M2'?" in done.stdout


def test_no_simulation_imports_a_plot():
    scripts = [ROOT / "scripts" / f"{name}.py" for name in ("simulate", "summarise", "initialise")]
    packages = {path.parent.name for path in fingerprint.with_imports(*scripts)}
    assert "engine" in packages and not packages & {"report", "figures", "page"}
