from daonra.core.paths import ROOT
from daonra.runtime import fingerprint


def test_no_simulation_imports_a_plot():
    scripts = [ROOT / "scripts" / f"{name}.py" for name in ("simulate", "summarise", "initialise")]
    packages = {path.parent.name for path in fingerprint.with_imports(*scripts)}
    assert "engine" in packages and not packages & {"report", "figures", "page"}
