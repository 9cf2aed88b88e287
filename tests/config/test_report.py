from daonra.config.report import ReportSettings
from pipeline import snakemake


def test_scenarios_to_show_may_be_typed_as_one_text():
    assert ReportSettings(report_scenarios="M2, mine,M2").report_scenarios == ["M2", "mine"]


def test_an_unknown_scenario_to_show_is_refused(tmp_path):
    done = snakemake(tmp_path, "--config", "report_scenarios=[M1,M22]", check=False)
    assert "report_scenarios: unknown scenario 'M22'. Did you mean 'M2'?" in done.stdout
