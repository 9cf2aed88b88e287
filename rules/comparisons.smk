from daonra.core.categories import CSO_SCENARIOS

# A published report → the scenarios that hold its assumptions, and the results that it is compared with.
PUBLISHED_REPORTS = {
    "cso_labour_force": (["M1", "M2"], ["labour_force_change"]),
    "cso_2013": ([f"cso2013_M{m}F{f}" for m in "123" for f in "12"], ["cohort_summary", "labour_force_change"]),
    "esri_2020": (["esri_baseline", "esri_high", "esri_low", "esri_50_50"], ["cohort_summary", "housing"]),
}


def report_results(wildcards):
    scenarios, files = PUBLISHED_REPORTS[wildcards.report]
    if not set(scenarios) <= set(CONFIG.scenarios):
        example = ROOT / "config" / "examples" / f"{wildcards.report}.yaml"
        sys.exit(f"Error: this comparison needs the report's scenarios: add --configfile {example}")
    return expand("results/{scenario}/{file}.csv", scenario=scenarios, file=files)


rule compare_with_report:
    """daonra beside a published report."""
    input:
        harmonised("reports"),
        results=report_results,
    output:
        "results/comparisons/{report}.csv",
    log:
        "results/logs/compare_with_report/{report}.log",
    wildcard_constraints:
        report="|".join(PUBLISHED_REPORTS),
    params:
        code=code("compare_with_report"),
    resources:
        **allowance("compare_with_report"),
    script:
        "../scripts/compare_with_report.py"


use rule compare_with_report as compare_with_esri with:
    input:
        harmonised("reports"),
        results=expand("results/{scenario}/housing.csv", scenario=[*CSO_SCENARIOS, "M2_headship"]),
    output:
        "results/comparisons/esri_2024.csv",
    log:
        "results/logs/compare_with_esri.log",
