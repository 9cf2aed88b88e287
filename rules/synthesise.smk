from daonra.config.synthesis import METHODS


rule synthesise:
    """One person for each in the census, and how well they fit its tables."""
    input:
        harmonised("census", "seed"),
    output:
        persons="results/base/synthetic.parquet",
        fit="results/base/fit.csv",
        adjustments="results/base/adjustments.csv",
    log:
        "results/logs/synthesise.log",
    threads: 4
    params:
        settings=CONFIG.synthesis.for_method(CONFIG.synthesis.method),
        code=code("synthesise"),
    resources:
        **allowance("synthesise"),
    script:
        "../scripts/synthesise.py"


rule assess_method:
    """How well one method of synthesis fits."""
    input:
        harmonised("census", "seed", "unfitted", "areas"),
    output:
        summary="results/synthesis/{method}/assessment.csv",
        fit="results/synthesis/{method}/fit.csv",
    log:
        "results/logs/assess_method/{method}.log",
    wildcard_constraints:
        method="|".join(METHODS),
    threads: 4
    params:
        settings=lambda wildcards: CONFIG.synthesis.for_method(wildcards.method),
        areas=CONFIG.synthesis.comparison_areas,
        code=code("assess_method"),
    resources:
        **allowance("assess_method"),
    script:
        "../scripts/assess_method.py"


rule compare_methods:
    """Every method of synthesis, side by side."""
    input:
        summaries=expand("results/synthesis/{method}/assessment.csv", method=METHODS),
        fits=expand("results/synthesis/{method}/fit.csv", method=METHODS),
    output:
        table="results/synthesis/comparison.csv",
        figure="results/synthesis/comparison.png",
    log:
        "results/logs/compare_methods.log",
    localrule: True
    params:
        code=code("compare_methods"),
    script:
        "../scripts/compare_methods.py"


rule synthetic_survey:
    """A made-up survey, to try `lfs` with."""
    input:
        harmonised("seed"),
    output:
        "results/synthesis/synthetic_survey.csv",
    log:
        "results/logs/synthetic_survey.log",
    localrule: True
    params:
        code=code("synthetic_survey"),
    script:
        "../scripts/synthetic_survey.py"
