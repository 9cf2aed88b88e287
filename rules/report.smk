rule all:
    default_target: True
    localrule: True
    input:
        expand("results/{scenario}/summary.csv", scenario=["M1", "M2", "M3"]),
