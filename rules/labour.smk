rule labour_force:
    """The labour force, from the cohort model."""
    input:
        harmonised("labour", cohort_bundles),
    output:
        labour_force="results/{scenario}/labour_force.csv",
        change="results/{scenario}/labour_force_change.csv",
        assumptions="results/{scenario}/labour_force_assumptions.csv",
    log:
        "results/logs/labour_force/{scenario}.log",
    params:
        scenario=assumptions,
        labour=scenario_section("labour"),
        end_year=CONFIG.end_year,
        code=code("labour_force"),
    resources:
        **allowance("labour_force"),
    script:
        "../scripts/labour_force.py"
