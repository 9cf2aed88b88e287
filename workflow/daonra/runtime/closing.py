"""The last lines of a run. The Snakefile imports this, so it uses the standard library alone."""

import csv
import json
from pathlib import Path

from daonra.runtime.jobs import ERROR_PREFIX

DATA = {
    "cso": "downloads from the CSO",
    "mirror": "a mirror of the CSO's files",
    "bundled": "bundled tables",
}
# Folders that hold steps on the way, not results to look at.
_WORKINGS = {"base", "harmonised", "logs", "sources"}


def closing_lines(results: Path, started: float) -> list[str]:
    """The headline of each projection that this run made, the data that it rests on, and where to look."""

    def new(pattern: str) -> list[Path]:
        return [
            path
            for path in sorted(results.glob(pattern))
            if path.is_file() and path.stat().st_mtime >= started
        ]

    simulated = [path for path in new("*/summary.csv") if path.with_name("provenance.json").exists()]
    lines = [_headline(path.parent.name, path) for path in simulated]
    lines += [
        _headline(f"{path.parent.name}, cohort model", path)
        for path in new("*/cohort_summary.csv")
        if path.with_name("summary.csv") not in simulated
    ]
    lines += map(_checks, new("validation/summary.csv"))
    if (path := results / "sources" / "manifest.json").exists():
        manifest = json.loads(path.read_bytes())
        lines.append(f"Data: {DATA[manifest['mode']]}.")
        lines += [text for text in (manifest["notice"], *manifest["warnings"]) if text]
    made = {
        "Tables": new("*/*.csv") + new("comparisons/*/*.csv"),
        "Figures": new("*/*.png") + new("*/figures/*.png"),
    }
    for kind, paths in made.items():
        if folders := dict.fromkeys(f"{path.parent}/" for path in paths if path.parent.name not in _WORKINGS):
            lines.append(f"{kind}: {', '.join(folders)}")
    if exports := new("*/*.xlsx") + new("*/*.gpkg"):
        lines.append(f"Exports: {', '.join(map(str, exports))}")
    return lines + [f"Open {page} in a browser to look up any place." for page in new("report.html")]


def error_lines(logs: Path, started: float) -> list[str]:
    """Each distinct error that a job of this run logged."""
    recent = [path for path in sorted(logs.rglob("*.log")) if path.stat().st_mtime >= started]
    lines = (
        line for path in recent for line in path.read_text(encoding="utf-8", errors="replace").splitlines()
    )
    return list(dict.fromkeys(line for line in lines if line.startswith(ERROR_PREFIX)))


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _headline(label: str, summary: Path) -> str:
    state = [row for row in _rows(summary) if row["level"] == "state"]
    first, last = state[0], state[-1]
    before, after = float(first["population"]), float(last["population"])
    older = [float(row["age_65_plus"]) / float(row["population"]) for row in (first, last)]
    return (
        f"{label}: {before:,.0f} in {first['year']}, {after:,.0f} in {last['year']} ({after / before - 1:+.1%}). "
        f"Aged 65 and over: {older[0]:.0%}, then {older[1]:.0%}."
    )


def _checks(summary: Path) -> str:
    passes = [row["passes"] == "True" for row in _rows(summary)]
    line = f"Validation: {sum(passes)} of {len(passes)} checks are within their limits; {summary} lists them."
    return line if all(passes) else f"{line} The limits allow for the noise of full-size runs only."
