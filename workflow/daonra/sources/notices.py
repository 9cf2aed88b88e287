"""What a run tells its user about its sources, at the end and in the report."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from daonra.config.catalogue import catalogue, censuses
from daonra.config.sources import SourceSettings
from daonra.sources.download.folder import Downloads
from daonra.sources.locate import unrecognised


def _titled(names: Sequence[str]) -> str:
    sources = [catalogue()[name] for name in names]
    return ", ".join(f"{Path(source.file).stem} ({source.title})" for source in sources)


def about_mode(
    settings: SourceSettings, mode: str, held: Downloads | None, present: Collection[str]
) -> list[str]:
    no_eds = censuses()[settings.census].eds not in present
    if mode != "bundled":
        fell_back = no_eds and settings.geography == "ed"
        return ["There are no ED counts, so results are for the 31 local authorities."] * fell_back
    why = f"the CSO could not be reached ({held.reason})" if held else "`source` is `bundled`"
    sentences = [f"This run used the bundled tables, not the CSO's own tables, because {why}."]
    if no_eds:
        how = "run `daonra refresh` with a network connection" if held else "set `source: auto` or `cso`"
        sentences += [
            "The bundled tables have no Electoral Divisions and few local details: results are for the "
            "31 local authorities, and their people's characteristics follow wider patterns.",
            f"For ED data, {how}, or set `mirror` to a folder of the CSO's files.",
        ]
    return sentences + ["The mirror was not read, as `source` is `bundled`."] * bool(settings.mirror)


def about_gaps(mode: str, held: Downloads | None, present: Collection[str], mirror: Path | None) -> list[str]:
    absent = [name for name in catalogue() if name not in present]
    if mode == "cso" and held:
        failed = [held.failed[name] for name in absent if name in held.failed]
        return [
            f"{cause}. The run went on without it; a later run or `daonra refresh` tries again."
            for cause in failed
        ]
    if mirror is None or not absent:
        return []
    sentences = []
    if stood_in := [name for name in absent if catalogue()[name].stand_ins]:
        sentences.append(f"Bundled tables stand in for what the mirror lacks: {_titled(stood_in)}.")
    if others := [name for name in absent if name not in stood_in]:
        sentences.append(f"The mirror has no {_titled(others)}; the run used bundled tables or did without.")
    if strays := unrecognised(mirror):
        sentences.append(f"These files in the mirror have no source's name: {', '.join(strays[:10])}.")
    return sentences


def about_set_aside(name: str, resource: str) -> str:
    return f"{_titled([name])} was not used, because your own {resource} takes its place."


def about_export(exported: Mapping[str, str], inputs: Sequence[Mapping[str, Any]]) -> list[str]:
    now = {entry["name"]: entry["sha256"] for entry in inputs}
    changed = ", ".join(name for name in exported if now.get(name) != exported[name])
    return [f"These inputs differ from the run that the mirror was exported from: {changed}."] * bool(changed)
