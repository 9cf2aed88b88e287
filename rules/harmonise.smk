from daonra.config.reference import CohortSettings, ReferenceSettings
from daonra.config.sources import SourceSettings
from daonra.config.synthesis import SynthesisSettings

# The config that a bundle reads, beyond SourceSettings.
BUNDLE_SETTINGS = {
    "census": [SynthesisSettings],
    "seed": [SynthesisSettings],
    "rates": [ReferenceSettings],
    "lifecourse": [ReferenceSettings],
    "variability": [ReferenceSettings],
    "residents": [CohortSettings],
    "labour": [CohortSettings, ReferenceSettings],
    "housing": [CohortSettings, ReferenceSettings],
}


checkpoint harmonise:
    input:
        sources="results/sources",
        survey=lambda wildcards: CONFIG.lfs if wildcards.bundle == "seed" and CONFIG.lfs else [],
    output:
        tables=directory("results/harmonised/{bundle}"),
        digest="results/harmonised/{bundle}.sha256",
    log:
        "results/logs/harmonise/{bundle}.log",
    wildcard_constraints:
        bundle="[a-z]+",
    params:
        settings=lambda wildcards: CONFIG.part(SourceSettings, *BUNDLE_SETTINGS.get(wildcards.bundle, [])),
        code=lambda wildcards: code("harmonise", f"harmonise/{wildcards.bundle}.py"),
    script:
        "../scripts/harmonise.py"
