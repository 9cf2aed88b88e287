"""Ask which sources have changed, download those, and say what is different."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from daonra.config.catalogue import Address, Source, catalogue
from daonra.config.sources import DownloadSettings, SourceSettings
from daonra.core.errors import DaonraError
from daonra.sources import locate
from daonra.sources.download.fallback import downloadable, obtain
from daonra.sources.download.fetch import persist
from daonra.sources.download.folder import Downloads, fetch, opened, titled
from daonra.sources.download.probe import release_of, why_unreachable
from daonra.sources.readers import read_source
from daonra.sources.store import Sources

Say = Callable[[str], object]
_SAME_VALUES = "re-issued with the same values"


def refresh(settings: SourceSettings, say: Say, downloads: Path, last_run: Path) -> None:
    """`last_run` is the sources folder that a mirror is compared with."""
    if settings.source == "bundled":
        say("Nothing to refresh: `source` is `bundled`.")
    elif settings.mirror:
        _compare_mirror(settings, Sources(last_run), say)
    else:
        with opened(downloads) as held:
            _refresh_downloads(held, settings, say)


def _refresh_downloads(held: Downloads, settings: SourceSettings, say: Say) -> None:
    if reason := why_unreachable(settings.download):
        if settings.source == "cso" or held.choice == "cso":
            raise DaonraError(f"the CSO cannot be reached ({reason}); nothing was changed")
        say(f"The CSO cannot be reached ({reason}). Runs use the bundled tables.")
        return
    unchanged, failures = [], []
    for source in downloadable():
        try:
            change = _update(source, held, settings, say)
        except DaonraError as error:
            failures.append(str(error))
            continue
        if change:
            say(f"{titled(source)}: {change}.")
        elif change is None:
            unchanged.append(source.name)
    if not failures:
        held.decide()
    held.save()
    if held.choice:
        held.publish()
    if unchanged:
        say(f"Unchanged: {', '.join(unchanged)}.")
    for failure in failures[1:]:
        say(f"{failure}.")
    if failures:
        raise DaonraError(f"{failures[0]}. Earlier downloads are untouched.")


def _update(source: Source, held: Downloads, settings: SourceSettings, say: Say) -> str | None:
    """What changed; None if nothing did; empty if that is unknown, which has then been said."""
    if not held.holds(source.name):
        if obtain(source, held, settings):
            return "downloaded"
        say(f"{held.failed[source.name]}.")
        return ""
    entry = held.files[source.name]
    if entry["release"] and _release(source, settings.download) == entry["release"]:
        return None
    try:
        fetched = fetch(source, held, settings.download)
    except DaonraError as error:
        if source.metadata:
            raise
        say(f"{error}. The copy of {entry['downloaded'][:10]} stays in use.")
        return ""
    if fetched is None:
        return None
    if locate.checksum(fetched.path) == entry["sha256"]:
        entry["validators"] = fetched.validators
        return None
    try:
        earlier = read_source(source.name, held.paths()[source.name], held.paths())
        change = differences(earlier.table, fetched.parsed.table)
    except DaonraError:  # the earlier copy no longer passes the checks
        change = "changed"
    if change != _SAME_VALUES:
        held.keep(source, fetched)
    elif fetched.parsed.release == entry["release"]:
        return None
    else:  # the copy in use stays, so that nothing reruns
        entry.update(release=fetched.parsed.release, validators=fetched.validators)
    return change + (f" (release {fetched.parsed.release})" if fetched.parsed.release else "")


def _release(source: Source, settings: DownloadSettings) -> str | None:
    """None if the metadata cannot be had: then the table itself must tell."""
    try:
        addresses = [Address(source.metadata or "")]
        return persist(titled(source), addresses, lambda url: release_of(url, settings), settings)
    except DaonraError:
        return None


def differences(old: pd.DataFrame | None, new: pd.DataFrame | None) -> str:
    """How a parsed table differs from its earlier release, in words."""
    if old is None or new is None:
        return "changed"
    if old.equals(new):
        return _SAME_VALUES
    keys = ["area_id"] if "area_id" in new else list(new.columns[:-1])
    before, after = old.set_index(keys).align(new.set_index(keys), join="inner")
    revised = (before != after) & (before.notna() | after.notna())
    parts = []
    if count := int(revised.to_numpy().sum()):
        years = revised.index[revised.any(axis=1)].get_level_values("year") if "year" in keys else []
        parts.append(
            f"{_counted(count, 'value')} revised" + (f" in {_span(set(years))}" if len(years) else "")
        )
    for verb, one, other in (("added", new, old), ("removed", old, new)):
        if "year" in keys and (years := set(one["year"]) - set(other["year"])):
            parts.append(f"{_span(years)} {verb}")
        elif rows := len(one) - len(before):
            parts.append(f"{_counted(rows, 'row')} {verb}")
        if columns := len(one.columns.difference(other.columns)):
            parts.append(f"{_counted(columns, 'column')} {verb}")
    return ", ".join(parts) or "changed"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _span(years: set[int]) -> str:
    return str(min(years)) if len(years) == 1 else f"{min(years)}-{max(years)}"


def _compare_mirror(settings: SourceSettings, last: Sources, say: Say) -> None:
    files = locate.supplied_files(settings)
    say("A mirror is in use, so the CSO was not asked. Every run notices changed files by itself.")
    if not last.manifest:
        return
    before = {entry["name"]: entry["sha256"] for entry in last.manifest["inputs"]}
    replaced = {name for name, source in catalogue().items() if set(source.stand_ins) & set(files)}
    for name, path in files.items():
        if name not in before:
            if name not in replaced:
                say(f"{path}: new since the last run.")
        elif not path.is_file() or locate.checksum(path) != before[name]:
            new = read_source(name, path, files).table if name in catalogue() else None
            say(f"{path}: {differences(last.table(name), new)}.")
    for name in before:
        if name in catalogue() and name not in files:
            say(f"{titled(catalogue()[name])}: removed since the last run.")
