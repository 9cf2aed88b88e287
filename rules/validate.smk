from daonra.core.categories import CSO_SCENARIOS
from daonra.runtime.reruns import validation_files

VALIDATION_TABLES = ["summary", "totals", "ages", "births", "deaths", "regions", "engines"]


rule validate:
    """Compare M1, M2 and M3 with the CSO's projections and with the cohort model."""
    input:
        harmonised("areas", "official", *(name for each in CSO_SCENARIOS for name in read_by_cohort_model(CONFIG.scenarios[each]))),
        means=expand("results/{scenario}/mean/{table}.parquet", scenario=CSO_SCENARIOS, table=["areas", "ages"]),
        births=CONFIG.validation.births or [],
        deaths=CONFIG.validation.deaths or [],
    output:
        **{name: f"results/validation/{name}.csv" for name in VALIDATION_TABLES},
    log:
        "results/logs/validate.log",
    params:
        scenarios=json.dumps({name: CONFIG.assumptions(name) for name in CSO_SCENARIOS}),
        files=lambda wildcards: checked(validation_files, CONFIG, "births", "deaths"),
        code=code("validate"),
    resources:
        **allowance("validate"),
    script:
        "../scripts/validate.py"


rule validate_estimates:
    """Compare M1_estimates with the CSO's yearly estimates by age."""
    input:
        harmonised("areas", "residents", "rates", "estimates"),
        means=expand("results/M1_estimates/mean/{table}.parquet", table=["areas", "ages"]),
        published=lambda wildcards: CONFIG.validation.estimates or sys.exit("Error: validation.estimates: name the CSO's table PEA08"),
    output:
        "results/validation/estimates.csv",
    log:
        "results/logs/validate_estimates.log",
    params:
        scenarios=json.dumps({"M1_estimates": CONFIG.assumptions("M1_estimates")}),
        files=lambda wildcards: checked(validation_files, CONFIG, "estimates"),
        code=code("validate_estimates"),
    resources:
        **allowance("validate_estimates"),
    script:
        "../scripts/validate_estimates.py"
