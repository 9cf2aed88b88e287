BACKTEST_STARTS = [2011, 2016] if CONFIG.history else [2016]


rule replay:
    input:
        harmonised("backtest", "start", "lifecourse", "study", "seed", "estimates"),
        donors="results/base/synthetic.parquet",
    output:
        "results/backtest/from_{start}.parquet",
    log:
        "results/logs/replay/{start}.log",
    wildcard_constraints:
        start="|".join(map(str, BACKTEST_STARTS)),
    params:
        scenario=lambda wildcards: checked(CONFIG.assumptions, CONFIG.backtest.scenario, "backtest.scenario"),
        settings=json.dumps({"scale": CONFIG.scale, "seeds": CONFIG.backtest.seeds}),
        code=code("replay"),
    resources:
        **allowance("replay"),
    script:
        "../scripts/replay.py"


rule backtest:
    """Judge the simulation against the censuses of 2016 and 2022."""
    input:
        expand("results/backtest/from_{start}.parquet", start=BACKTEST_STARTS),
    output:
        summary="results/backtest/summary.csv",
        by_size="results/backtest/by_size.csv",
        areas="results/backtest/areas.csv",
        **({name: f"results/backtest/{name}.csv" for name in ("area_error_ranges", "coverage")} if CONFIG.history else {}),
    log:
        "results/logs/backtest.log",
    params:
        code=code("backtest"),
    resources:
        **allowance("backtest"),
    script:
        "../scripts/backtest.py"


rule area_ranges:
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
    input:
        harmonised("residents", "rates", "variability", totals_bundles),
    output:
        "results/{scenario}/uncertainty.csv",
    log:
        "results/logs/uncertainty/{scenario}.log",
    params:
        scenario=assumptions,
        settings=json.dumps({"end_year": CONFIG.end_year, "paths": CONFIG.uncertainty.paths}),
        code=code("uncertainty"),
    resources:
        **allowance("uncertainty"),
    script:
        "../scripts/uncertainty.py"
