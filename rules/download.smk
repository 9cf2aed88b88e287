from daonra.config.sources import SourceSettings
from daonra.paths import RESOURCES


rule sources:
    input:
        sorted(RESOURCES.glob("*/*.csv")),
    output:
        directory("results/sources"),
    log:
        "results/logs/sources.log",
    localrule: True
    params:
        settings=CONFIG.part(SourceSettings),
        code=code("sources"),
    script:
        "../scripts/sources.py"
