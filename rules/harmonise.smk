from daonra.harmonise.bundles import MODULES
import sys
from pathlib import Path

from daonra.config.population import VisitorSettings
from daonra.config.reference import CohortSettings, HistorySettings, ReferenceSettings
from daonra.config.sources import SourceSettings
from daonra.config.synthesis import SynthesisSettings
from daonra.sources.locate import checksum

# The config that a bundle reads, beyond SourceSettings.
BUNDLE_SETTINGS = {
    "census": [SynthesisSettings],
    "seed": [SynthesisSettings],
    "rates": [ReferenceSettings],
    "lifecourse": [ReferenceSettings],
    "variability": [ReferenceSettings],
    "residents": [CohortSettings, VisitorSettings],
    "labour": [CohortSettings, ReferenceSettings],
    "housing": [CohortSettings, ReferenceSettings],
    "history": [HistorySettings, ReferenceSettings],
    "backtest": [HistorySettings, ReferenceSettings],
}


def history_files(wildcards):
    if not CONFIG.history or HistorySettings not in BUNDLE_SETTINGS.get(wildcards.bundle, []):
        return []
    if not (folder := Path(CONFIG.history).expanduser()).is_dir():
        sys.exit(f"Error: history: {folder} is not a folder")
    return sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))


checkpoint harmonise:
    input:
        sources="results/sources",
        survey=lambda wildcards: CONFIG.lfs if wildcards.bundle == "seed" and CONFIG.lfs else [],
        history=history_files,
    output:
        tables=directory("results/harmonised/{bundle}"),
        digest="results/harmonised/{bundle}.sha256",
    log:
        "results/logs/harmonise/{bundle}.log",
    wildcard_constraints:
        bundle="[a-z]+",
    localrule: True
    params:
        settings=lambda wildcards: settings_of(SourceSettings, *BUNDLE_SETTINGS.get(wildcards.bundle, [])),
        # Dates would miss a file that was restored from a backup.
        contents=lambda wildcards: [checksum(path) for path in history_files(wildcards)],
        code=lambda wildcards: code("harmonise", f"harmonise/{MODULES[wildcards.bundle].replace('.', '/')}.py"),
    script:
        "../scripts/harmonise.py"
