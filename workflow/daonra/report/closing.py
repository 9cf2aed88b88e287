"""The last lines of a run. The Snakefile imports this, so it uses the standard library alone."""

import csv
import json
from pathlib import Path

from daonra.jobs import ERROR_PREFIX


def closing_lines(results: Path, started: float) -> list[str]:
    """The headline of each summary that this run made, and the data that it rests on."""
    lines = [
        _headline(path) for path in sorted(results.glob("*/summary.csv")) if _is_new_scenario(path, started)
    ]
    if (path := results / "sources" / "manifest.json").exists():
        manifest = json.loads(path.read_bytes())
        data = {
            "cso": "downloads from the CSO",
            "mirror": "a mirror of the CSO's files",
            "bundled": "bundled figures",
        }
        lines.append(f"Data: {data[manifest['mode']]}.")
        lines += [text for text in (manifest["notice"], *manifest["warnings"]) if text]
    return lines


def error_lines(logs: Path, started: float) -> list[str]:
    """Each distinct error that a job of this run logged."""
    recent = [path for path in sorted(logs.rglob("*.log")) if path.stat().st_mtime >= started]
    lines = (
        line for path in recent for line in path.read_text(encoding="utf-8", errors="replace").splitlines()
    )
    return list(dict.fromkeys(line for line in lines if line.startswith(ERROR_PREFIX)))


def _is_new_scenario(summary: Path, started: float) -> bool:
    return summary.stat().st_mtime >= started and summary.with_name("provenance.json").exists()


def _headline(summary: Path) -> str:
    with summary.open(encoding="utf-8") as file:
        first, *_, last = (row for row in csv.DictReader(file) if row["level"] == "state")
    people = [f"{float(row['population']):,.0f} in {row['year']}" for row in (first, last)]
    return f"{summary.parent.name}: {people[0]}, {people[1]}. See {summary.parent}/"
