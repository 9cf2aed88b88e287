rule area_ranges:
    """A range for each area, from the errors of the back-test."""
    input:
        harmonised("areas", "ranges"),
        mean="results/{scenario}/mean/areas.parquet",
    output:
        "results/{scenario}/area_ranges.csv",
    log:
        "results/logs/area_ranges/{scenario}.log",
    params:
        code=code("area_ranges"),
    resources:
        **allowance("area_ranges"),
    script:
        "../scripts/area_ranges.py"


rule uncertainty:
    """Ranges from drawn paths of the assumptions."""
    input:
        harmonised("variability", cohort_bundles),
    output:
        "results/{scenario}/uncertainty.csv",
    log:
        "results/logs/uncertainty/{scenario}.log",
    params:
        scenario=assumptions,
        end_year=CONFIG.end_year,
        paths=CONFIG.uncertainty.paths,
        code=code("uncertainty"),
    resources:
        **allowance("uncertainty"),
    script:
        "../scripts/uncertainty.py"
