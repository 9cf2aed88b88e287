from daonra.config.population import PopulationSettings


rule initialise:
    input:
        harmonised("areas", "start"),
        synthetic="results/base/synthetic.parquet",
    output:
        population="results/base/population.parquet",
        households="results/base/households.csv",
        oddities="results/base/oddities.csv",
    log:
        "results/logs/initialise.log",
    params:
        settings=CONFIG.part(PopulationSettings),
        code=code("initialise"),
    script:
        "../scripts/initialise.py"
