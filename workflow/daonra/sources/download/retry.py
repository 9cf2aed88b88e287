"""Keep a fall-back from lasting unnoticed. A run that has none imports nothing for this."""

import json
import time
from collections.abc import Callable
from importlib import import_module
from threading import Thread

from daonra.config.sources import SourceSettings
from daonra.core.errors import WARNING_PREFIX
from daonra.sources.locate import DOWNLOADS, INDEX, uses_downloads

REACHABLE = (
    f"{WARNING_PREFIX}the CSO can be reached now, but this folder still uses the bundled tables. "
    "`daonra refresh` changes to the CSO's own."
)
SECONDS_AT_THE_END = 2


def look_again(settings: SourceSettings, say: Callable[[str], object]) -> Callable[[], list[str]]:
    """Call this before jobs are planned, so that they read whatever comes. What it returns gives the last word.

    A single file is fetched now. A change from the bundled tables changes every result, so it is only offered.
    """
    try:
        index = json.loads(INDEX.read_bytes()) if uses_downloads(settings) else {}
        due = [name for name in index["failed"] if index.get("ask_again", {}).get(name, 0) <= time.time()]
    except (OSError, ValueError, KeyError, TypeError):  # a first run, or one whose job will say what is wrong
        return list
    if index["choice"] == "bundled" and settings.source == "auto":
        return _probe_meanwhile(settings)
    if index["choice"] == "cso" and due:
        say(f"Asking again for {', '.join(due)}")
        came = import_module("daonra.sources.download.fallback").try_again(settings, DOWNLOADS, due)
        return lambda: came
    return list


def _probe_meanwhile(settings: SourceSettings) -> Callable[[], list[str]]:
    """Beside the run, which a missing network must not hold up."""
    said: list[str] = []
    why_unreachable = import_module("daonra.sources.download.probe").why_unreachable

    def probe() -> None:
        if why_unreachable(settings.download, errors_count=False) is None:
            said.append(REACHABLE)

    def last_word() -> list[str]:
        thread.join(SECONDS_AT_THE_END)
        return said

    (thread := Thread(target=probe, daemon=True)).start()
    return last_word
