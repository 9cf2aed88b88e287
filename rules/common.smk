from pathlib import Path

from daonra.fingerprint import code_fingerprint
from daonra.paths import PACKAGE, ROOT


def code(script, *modules):
    """A param that changes when a script, or anything that it imports, is edited."""
    return code_fingerprint(ROOT / "scripts" / f"{script}.py", *(PACKAGE / module for module in modules))


def harmonised(*bundles):
    """Inputs named after bundles. The job runs again only when the values in one of them change."""

    def inputs(wildcards):
        outputs = {name: checkpoints.harmonise.get(bundle=name).output for name in bundles}
        folders = {name: ancient(output.tables) for name, output in outputs.items()}
        return folders | {f"{name}_digest": output.digest for name, output in outputs.items()}

    return unpack(inputs)
