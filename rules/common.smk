import json
import re
import sys

from snakemake.exceptions import IncompleteCheckpointException
from snakemake.io import checkpoint_target

from daonra.config.inheritance import RESERVED
from daonra.core.errors import unknown
from daonra.runtime.fingerprint import code_fingerprint
from daonra.core.paths import PACKAGE, ROOT

SCENARIO_NAMES = "|".join(map(re.escape, CONFIG.scenarios))


wildcard_constraints:
    scenario=SCENARIO_NAMES,


def code(script, *modules):
    """A param that changes when a script, or anything that it imports, is edited."""
    return code_fingerprint(ROOT / "scripts" / f"{script}.py", *(PACKAGE / module for module in modules))


def settings_of(*sections):
    """`CONFIG.part` without `download`: how files are fetched changes no result."""
    values = json.loads(CONFIG.part(*sections))
    return json.dumps({key: value for key, value in values.items() if key != "download"})


def harmonised(*bundles):
    """Inputs named after bundles. The job runs again only when the values in one of them change.

    A bundle may also be a function from the job's wildcards to a list of names.
    """

    def inputs(wildcards):
        names = [name for bundle in bundles for name in (bundle(wildcards) if callable(bundle) else [bundle])]
        files = {}
        for name in names:
            folder = f"results/harmonised/{name}"
            try:
                checkpoints.harmonise.get(bundle=name)
                files |= {name: ancient(folder), f"{name}_digest": f"{folder}.sha256"}
            except IncompleteCheckpointException:
                # Left to Snakemake, this would ask for one bundle at a time.
                files |= {name: checkpoint_target(folder), f"{name}_digest": checkpoint_target(f"{folder}.sha256")}
        return files

    return unpack(inputs)


def totals_bundles(wildcards):
    """The bundles that a scenario's national totals need."""
    return ["estimates"] if CONFIG.scenarios[wildcards.scenario].follow_estimates_to else []


def assumptions(wildcards):
    return CONFIG.assumptions(wildcards.scenario)


def refuse_scenario(wildcards):
    names = wildcards.unknown.removeprefix("comparisons/").split("_vs_")
    name = next((name for name in names if name not in CONFIG.scenarios), wildcards.unknown)
    sys.exit(f"Error: {unknown('scenario', name, CONFIG.scenarios)}")


# Without this, a misspelt scenario would be reported as a missing rule.
rule unknown_scenario:
    input:
        refuse_scenario,
    output:
        "results/{unknown}/{file}",
    wildcard_constraints:
        unknown=f"(?!(?:{SCENARIO_NAMES}|{'|'.join(sorted(RESERVED))})/)[^/]+"
        f"|comparisons/(?!(?:{SCENARIO_NAMES})_vs_(?:{SCENARIO_NAMES})/)[^/]+",
