import json

from daonra.core.categories import CSO_SCENARIOS

VALIDATION_TABLES = ["summary", "totals", "ages", "births", "deaths", "regions", "engines"]


def variant_bundles(wildcards):
    return ["estimates"] if any(CONFIG.scenarios[name].follow_estimates_to for name in CSO_SCENARIOS) else []


rule validate:
    """Compare M1, M2 and M3 with the CSO's projections and with the cohort model."""
    input:
        harmonised("areas", "official", "residents", "rates", variant_bundles),
        means=expand("results/{scenario}/mean/{table}.parquet", scenario=CSO_SCENARIOS, table=["areas", "ages"]),
        births=CONFIG.validation.births or [],
        deaths=CONFIG.validation.deaths or [],
    output:
        **{name: f"results/validation/{name}.csv" for name in VALIDATION_TABLES},
    log:
        "results/logs/validate.log",
    params:
        scenarios=json.dumps({name: CONFIG.assumptions(name) for name in CSO_SCENARIOS}),
        code=code("validate"),
    resources:
        **allowance("validate"),
    script:
        "../scripts/validate.py"


use rule validate as validate_estimates with:
    input:
        harmonised("areas", "residents", "rates", "estimates"),
        means=expand("results/M1_estimates/mean/{table}.parquet", table=["areas", "ages"]),
        published=lambda wildcards: CONFIG.validation.estimates or sys.exit("Error: validation.estimates: name the CSO's table PEA08"),
    output:
        estimates="results/validation/estimates.csv",
    log:
        "results/logs/validate_estimates.log",
    params:
        scenarios=lambda wildcards: json.dumps({"M1_estimates": CONFIG.assumptions("M1_estimates")}),
        code=code("validate"),
