"""Which sources a run waits for, and which it goes without."""

import logging
import time
from collections.abc import Callable, Collection
from pathlib import Path
from urllib.parse import urlsplit

from daonra.config.catalogue import Source, catalogue, censuses
from daonra.config.sources import SourceSettings
from daonra.core.errors import DaonraError
from daonra.sources.download.fetch import DownloadError
from daonra.sources.download.folder import Downloads, fetch, opened, titled
from daonra.sources.download.probe import why_unreachable

log = logging.getLogger(__name__)

_DAY = 24 * 3600

Show = Callable[[str], object]


def downloadable() -> list[Source]:
    return [source for source in catalogue().values() if source.addresses]


def may_lack(source: Source, settings: SourceSettings) -> bool:
    return source.extra or (settings.source == "auto" and (source.optional or bool(source.stand_ins)))


def obtain(source: Source, held: Downloads, settings: SourceSettings, tries: int | None = None) -> bool:
    """Download a source that is not held. False if that failed and the run can do without it."""
    lookup = next((census.lookup for census in censuses().values() if census.eds == source.name), None)
    if lookup in held.failed and may_lack(source, settings):
        cause = f"{titled(source)} cannot be used without {catalogue()[lookup].file}"
        held.go_without(source, cause, held.ask_again.get(lookup, 0))
        return False
    try:
        if fetched := fetch(source, held, settings.download, tries):
            held.keep(source, fetched)
    except DownloadError as error:
        if not may_lack(source, settings):
            raise
        held.go_without(source, str(error), 0 if error.may_pass else time.time() + _DAY)
    return source.name not in held.failed


def _obtain_each(sources: list[Source], held: Downloads, settings: SourceSettings, show: Show) -> None:
    """A server that is down is waited for once, and not once for each of its files."""
    down: set[str | None] = set()
    for number, source in enumerate(sources, 1):
        show(f"{source.title}, {number} of {len(sources)}")
        hosts = {urlsplit(address.url).hostname for address in source.addresses}
        if obtain(source, held, settings, 1 if hosts <= down and may_lack(source, settings) else None):
            down -= hosts
        elif not held.ask_again[source.name] and not source.extra:
            down |= hosts


def try_again(settings: SourceSettings, folder: Path, names: Collection[str]) -> list[str]:
    """Ask briefly for sources that an earlier run went without. Returns a sentence for each that came."""
    download = settings.download
    brief = {"attempts": min(download.attempts, 3), "timeout_seconds": min(download.timeout_seconds, 60)}
    settings = settings.model_copy(update={"download": download.model_copy(update=brief)})
    with opened(folder) as held:
        owed = [s for s in downloadable() if s.name in {*names} & {*held.failed} and may_lack(s, settings)]
        came = [source for source in owed if obtain(source, held, settings, tries=1)]
        held.save()
        if came:  # another cause of failure is no reason to read every source again
            held.publish()
    return [f"{titled(source)} has now been downloaded, and is used from this run on." for source in came]


def settle(settings: SourceSettings, folder: Path, show: Show = log.debug) -> Downloads:
    """Download what is missing, or with `auto` fall back to the bundled tables. Earlier choices stand."""
    with opened(folder) as held:
        if not (held.choice == "bundled" and settings.source == "auto"):
            _complete(held, settings, show)
        held.save()
        held.publish()
    return held


def _complete(held: Downloads, settings: SourceSettings, show: Show) -> None:
    excused = [
        name for name, source in catalogue().items() if name in held.failed and may_lack(source, settings)
    ]
    wanted = [
        source for source in downloadable() if source.name not in excused and not held.holds(source.name)
    ]
    tables = [source for source in wanted if source.kind == "pxstat" and not source.extra]
    undecided = held.choice is None and settings.source == "auto"
    show("waiting for the CSO")
    if (tables or (wanted and undecided)) and (reason := why_unreachable(settings.download)):
        if undecided:
            held.choice, held.reason = "bundled", reason
            return
        raise DaonraError(
            f"{titled(tables[0])} could not be downloaded: the CSO cannot be reached ({reason})"
        )
    _obtain_each(wanted, held, settings, show)
    held.decide()
