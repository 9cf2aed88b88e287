from daonra.config.reference import CohortSettings

CALIBRATED = ["migration_totals", "fertility", "migrant_age_weights", "mover_age_tilts"]


rule cohort:
    """The cohort model: a projection by age and sex in seconds, with no simulation."""
    input:
        harmonised(cohort_bundles),
    output:
        ages="results/{scenario}/cohort.csv",
        summary="results/{scenario}/cohort_summary.csv",
    log:
        "results/logs/cohort/{scenario}.log",
    params:
        scenario=assumptions,
        end_year=CONFIG.end_year,
        settings=CONFIG.part(CohortSettings),
        code=code("cohort"),
    resources:
        **allowance("cohort"),
    script:
        "../scripts/cohort.py"


rule calibrate:
    """Fit again what the CSO does not publish."""
    input:
        harmonised("residents", "rates", "official"),
    output:
        **{name: f"results/calibration/{name}.csv" for name in CALIBRATED},
    log:
        "results/logs/calibrate.log",
    params:
        scenario=CONFIG.assumptions("M1"),
        code=code("calibrate"),
    resources:
        **allowance("calibrate"),
    script:
        "../scripts/calibrate.py"


rule calibrate_households:
    """Fit again the rates at which households form."""
    input:
        harmonised(*read_by_simulation(CONFIG.scenarios["M1"], "M1")),
        population="results/base/population.parquet",
    output:
        "results/calibration/household_rates.csv",
    log:
        "results/logs/calibrate_households.log",
    params:
        scenario=CONFIG.assumptions("M1"),
        code=code("calibrate_households"),
    resources:
        **allowance("calibrate_households"),
    script:
        "../scripts/calibrate_households.py"
