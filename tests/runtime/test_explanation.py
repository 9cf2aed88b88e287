import os
import subprocess
import sys

from pipeline import ROOT


def daonra(folder, *arguments):
    command = [sys.executable, "-c", "from daonra.cli import main; main()", *arguments]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "workflow")}
    return subprocess.run(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ).stdout


def test_the_command_joins_its_flags_replaces_a_files_trajectory_and_warns_once_of_its_own(tmp_path):
    (tmp_path / "mine.yaml").write_text(
        "scenarios: {plan: {migration: {net: {2023: 45000, 2030: 45000}}}, other: {fertility: {tfr: 5}}}"
    )
    flags = [
        "--config",
        "end_year=2024",
        "--config",
        "source=bundled",
        "scenarios.plan.migration.net={2024: 45}",
    ]
    printed = daonra(tmp_path, *flags, "results/plan/cohort.csv", "--configfile", "mine.yaml")
    assert printed.count("Warning: scenarios.plan.migration.net: 45 is") == 1 and " in 2024 (" in printed
    assert "other" not in printed

    (tmp_path / "mine.yaml").write_text("scenarios:\n  plan: {}\n  plan: {}")
    assert "key 'plan' is given twice" in daonra(tmp_path, "explain", "plan", "--configfile", "mine.yaml")


def test_explain_gives_the_years_the_differences_and_the_places(finished):
    flags = [
        "scenarios.plan.fertility.tfr={2022: 1.5, 2032: 2}",
        "scenarios.plan.areas={'017001': {max_growth_percent: 0}}",
    ]
    printed = daonra(finished, "explain", "plan", "--config", *flags)
    assert "→ {2022: 1.5, 2032: 2.0}" in printed and "'017001' is CARLOW No. 1, Carlow, ed" in printed
    assert ["2027", "1.75", "105,000", "60,000", "45,000"] in [
        line.split()[:5] for line in printed.splitlines()
    ]
