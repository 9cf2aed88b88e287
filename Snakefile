import os
import sys
import time
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A clone runs its own library, whatever is installed.
LIBRARY = os.path.join(workflow.basedir, "workflow")
if os.path.isdir(LIBRARY):
    sys.path.insert(0, LIBRARY)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [LIBRARY, os.environ.get("PYTHONPATH")]))
# Arrow's own allocator keeps what it frees, which adds a tenth to a simulation's memory.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")

from daonra.config.load import load_config, unread_files
from daonra.runtime.closing import closing_lines, error_lines
from daonra.runtime.startup import checked, remove_old_drafts, shell_safe_python, take_over

STARTED = time.time()
# Not Snakemake's `config`, in which it has already merged the files by its own rules.
CONFIG = checked(load_config, dict(workflow.config_settings.config), Path(), workflow.config_settings.configfiles)
WARNINGS = CONFIG.warnings() + unread_files(Path(), workflow.config_settings.configfiles)

sys.executable = shell_safe_python(Path(".snakemake"))
if take_over(Path(".snakemake")):
    print("The last run here was killed. Its locks are removed.", file=sys.stderr)


include: "rules/common.smk"
include: "rules/download.smk"
include: "rules/harmonise.smk"
include: "rules/synthesise.smk"
include: "rules/initialise.smk"
include: "rules/simulate.smk"
include: "rules/summarise.smk"
include: "rules/places.smk"
include: "rules/cohort.smk"
include: "rules/labour.smk"
include: "rules/housing.smk"
include: "rules/validate.smk"
include: "rules/backtest.smk"
include: "rules/evidence.smk"
include: "rules/report.smk"


rule all:
    """The scenarios in `report_scenarios`, the page, and the figures of the first."""
    default_target: True
    localrule: True
    input:
        expand("results/{scenario}/{table}.csv", scenario=CONFIG.report_scenarios, table=["summary", "places"]),
        "results/report.html",
        *figures_of(CONFIG.report_scenarios[:1]),


onstart:
    remove_old_drafts(Path("results"))
    for warning in WARNINGS:
        print(warning, file=sys.stderr)


onsuccess:
    print("", *closing_lines(Path("results"), STARTED), *WARNINGS, sep="\n", file=sys.stderr)


onerror:
    print("", *error_lines(Path("results/logs"), STARTED), sep="\n", file=sys.stderr)
