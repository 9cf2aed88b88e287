rule housing:
    """Households and housing demand, from the cohort model."""
    input:
        harmonised("housing", cohort_bundles),
    output:
        "results/{scenario}/housing.csv",
    log:
        "results/logs/housing/{scenario}.log",
    params:
        scenario=assumptions,
        housing=scenario_section("housing"),
        end_year=CONFIG.end_year,
        code=code("housing"),
    resources:
        **allowance("housing"),
    script:
        "../scripts/housing.py"


rule housing_simulated:
    """Housing demand from the simulation, for authorities and areas."""
    input:
        harmonised("areas", "housing"),
        people="results/{scenario}/mean/area_ages.parquet",
    output:
        authorities="results/{scenario}/housing_simulated.csv",
        areas="results/{scenario}/housing_areas.csv",
    log:
        "results/logs/housing_simulated/{scenario}.log",
    params:
        housing=scenario_section("housing"),
        code=code("housing_simulated"),
    resources:
        **allowance("housing_simulated"),
    script:
        "../scripts/housing_simulated.py"


rule obsolescence:
    """The rates at which dwellings are lost."""
    input:
        harmonised("housing"),
    output:
        "results/housing/obsolescence.csv",
    log:
        "results/logs/obsolescence.log",
    localrule: True
    params:
        code=code("obsolescence"),
    script:
        "../scripts/obsolescence.py"


rule gravity:
    """The gravity model of moves between counties, as fitted."""
    input:
        harmonised("gravity"),
    output:
        "results/housing/gravity.csv",
    log:
        "results/logs/gravity.log",
    localrule: True
    params:
        code=code("gravity"),
    script:
        "../scripts/gravity.py"
