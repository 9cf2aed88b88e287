RUN = "results/{scenario}/runs/seed_{seed}"
COUNT_TABLES = ["areas", "area_ages", "ages", "attributes"]
COUNTS = [f"{RUN}/{table}.parquet" for table in COUNT_TABLES]


def optional_bundles(wildcards):
    scenario = CONFIG.scenarios[wildcards.scenario]
    wanted = {"variability": scenario.draw_paths, "history": CONFIG.history and scenario.destinations.momentum}
    return [name for name, needed in wanted.items() if needed]


def runs_of(scenario):
    """Every table of every seed, so that an ensemble with a failed run is never summarised."""
    return [path.format(scenario=scenario, seed=seed) for seed in CONFIG.seeds for path in COUNTS]


rule simulate:
    input:
        harmonised("areas", "rates", "lifecourse", "seed", totals_bundles, optional_bundles),
        population="results/base/population.parquet",
        events=lambda wildcards: [event.file for event in CONFIG.scenarios[wildcards.scenario].events],
    output:
        counts=COUNTS,
    log:
        "results/logs/simulate/{scenario}/seed_{seed}.log",
    wildcard_constraints:
        seed=r"0|[1-9]\d*",
    params:
        scenario=assumptions,
        end_year=CONFIG.end_year,
        code=code("simulate"),
    script:
        "../scripts/simulate.py"


use rule simulate as simulate_and_save with:
    output:
        counts=COUNTS,
        people=[f"{RUN}/population_{year}.parquet" for year in CONFIG.saved_years()],
    wildcard_constraints:
        seed="|".join(map(str, CONFIG.saved_seeds())) or "none",


# The people of any other seed or year, on request. A seed always gives the same run.
use rule simulate as save_people with:
    output:
        people=[RUN + "/population_{year}.parquet"],
    log:
        "results/logs/save_people/{scenario}/seed_{seed}_{year}.log",
    wildcard_constraints:
        seed=r"0|[1-9]\d*",
        year="|".join(map(str, range(2022, CONFIG.end_year + 1))),


ruleorder: simulate_and_save > simulate
ruleorder: simulate_and_save > save_people
