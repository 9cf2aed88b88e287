import json
import os
import sys
import time
from pathlib import Path

from snakemake.utils import min_version

min_version("9.20")

# A clone runs its own library, whatever is installed.
LIBRARY = os.path.join(workflow.basedir, "workflow")
if os.path.isdir(LIBRARY):
    sys.path.insert(0, LIBRARY)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [LIBRARY, os.environ.get("PYTHONPATH")]))
# Arrow's own allocator keeps what it frees, which adds a tenth to a simulation's memory.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")

from daonra.runtime.provenance import follow_sources
from daonra.config.load import load_config
from daonra.core.errors import DaonraError
from daonra.runtime.closing import closing_lines, error_lines
from daonra.runtime.startup import remove_old_drafts, shell_safe_python, take_over

STARTED = time.time()
try:
    CONFIG = load_config(config, origin=", ".join(map(str, workflow.configfiles)) or "--config")
except DaonraError as error:
    sys.exit(f"Error: {error}")

sys.executable = shell_safe_python(Path(".snakemake"))
if workflow.is_main_process and take_over(Path(".snakemake")):
    print("The last run here was killed. Its locks are removed.", file=sys.stderr)


include: "rules/common.smk"
include: "rules/reruns.smk"
include: "rules/download.smk"
include: "rules/harmonise.smk"
include: "rules/synthesise.smk"
include: "rules/initialise.smk"
include: "rules/simulate.smk"
include: "rules/summarise.smk"
include: "rules/cohort.smk"
include: "rules/labour.smk"
include: "rules/housing.smk"
include: "rules/validate.smk"
include: "rules/backtest.smk"
include: "rules/report.smk"
include: "rules/resources.smk"  # last, because it goes through the rules above

# Snakemake forgets a `default_target` that is set in an included file.
workflow.default_target = "all"


onstart:
    remove_old_drafts(Path("results"))


onsuccess:
    follow_sources(Path("results"), json.loads(settings_of(SourceSettings)))
    print("", *closing_lines(Path("results"), STARTED), sep="\n", file=sys.stderr)


onerror:
    print("", *error_lines(Path("results/logs"), STARTED), sep="\n", file=sys.stderr)
