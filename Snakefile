import os
import sys

from snakemake.utils import min_version

min_version("9.20")

# A clone runs its own library, whatever is installed.
LIBRARY = os.path.join(workflow.basedir, "workflow")
if os.path.isdir(LIBRARY):
    sys.path.insert(0, LIBRARY)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [LIBRARY, os.environ.get("PYTHONPATH")]))

from daonra.config.load import load_config
from daonra.errors import DaonraError

try:
    CONFIG = load_config(config, origin=", ".join(map(str, workflow.configfiles)) or "--config")
except DaonraError as error:
    sys.exit(f"Error: {error}")


include: "rules/common.smk"
include: "rules/download.smk"
include: "rules/harmonise.smk"
include: "rules/synthesise.smk"
include: "rules/initialise.smk"
