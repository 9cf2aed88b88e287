import json

from daonra.config.population import StartSettings
from daonra.config.reference import HistorySettings, ReferenceSettings
from daonra.config.run import RunSettings
from daonra.config.sources import SourceSettings
from daonra.config.synthesis import SynthesisSettings


def resolved_config(wildcards):
    """The config of a scenario's results, but for where the sources are."""
    sections = (RunSettings, StartSettings, SynthesisSettings, ReferenceSettings, HistorySettings)
    values = json.loads(CONFIG.part(*sections)) | {"scenarios": {wildcards.scenario: json.loads(assumptions(wildcards))}}
    return json.dumps(values, sort_keys=True)


rule summarise:
    input:
        harmonised("areas"),
        runs=lambda wildcards: runs_of(wildcards.scenario),
        people=lambda wildcards: people_of(wildcards.scenario),
        made_from=MADE_FROM,
        sources=ancient("results/sources"),
    output:
        summary="results/{scenario}/summary.csv",
        areas="results/{scenario}/areas.csv",
        ages="results/{scenario}/ages.csv",
        provenance="results/{scenario}/provenance.json",
        mean=[f"results/{{scenario}}/mean/{table}.parquet" for table in COUNT_TABLES],
    log:
        "results/logs/summarise/{scenario}.log",
    params:
        config=resolved_config,
        # Not compared, as it takes `output`: the same values from another place are no reason to rerun.
        source_settings=lambda wildcards, output: settings_of(SourceSettings),
        code=code("summarise"),
    script:
        "../scripts/summarise.py"


rule compare:
    input:
        harmonised("areas"),
        first=lambda wildcards: runs_of(wildcards.first),
        second=lambda wildcards: runs_of(wildcards.second),
    output:
        summary="results/comparisons/{first}_vs_{second}/summary.csv",
        areas="results/comparisons/{first}_vs_{second}/areas.csv",
    log:
        "results/logs/compare/{first}_vs_{second}.log",
    wildcard_constraints:
        first=SCENARIO_NAMES,
        second=SCENARIO_NAMES,
    params:
        code=code("compare"),
    script:
        "../scripts/compare.py"
