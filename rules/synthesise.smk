from daonra.config.synthesis import SynthesisSettings


rule synthesise:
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
        settings=CONFIG.part(SynthesisSettings),
        code=code("synthesise"),
    script:
        "../scripts/synthesise.py"
