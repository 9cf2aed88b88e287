include: "figures.smk"


for name in CONFIG.report_scenarios:
    if name not in CONFIG.scenarios:
        sys.exit(f"Error: report_scenarios: {unknown('scenario', name, CONFIG.scenarios)}")


rule all:
    default_target: True
    localrule: True
    input:
        expand("results/{scenario}/summary.csv", scenario=CONFIG.report_scenarios),
        "results/figures/population.png",
