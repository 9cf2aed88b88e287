"""The folder of downloads: every release ever fetched, and an index of the ones in use."""

import json
import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import FileLock

from daonra.config.catalogue import Address, Source, catalogue
from daonra.config.sources import DownloadSettings, SourceSettings
from daonra.core.errors import DaonraError
from daonra.io.atomic import write_json
from daonra.sources.download.fetch import Fault, get, persist, routed
from daonra.sources.locate import CURRENT, POINTERS, checksum
from daonra.sources.readers import Parsed, read_source

log = logging.getLogger(__name__)

_INDEX = "index.json"
_PROXY_STATUSES = {407, 511}


@dataclass
class Downloads:
    """`choice` is "cso" once every needed file is held, or "bundled" with the `reason` why."""

    folder: Path
    choice: str | None = None
    reason: str | None = None
    files: dict[str, dict[str, Any]] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Downloads":
        try:
            return cls(path.parent, **json.loads(path.read_bytes()))
        except FileNotFoundError:
            return cls(path.parent)
        except (TypeError, ValueError) as error:
            raise DaonraError(f"{path}: is damaged; delete it and run `snakemake refresh`") from error

    @property
    def scratch(self) -> Path:
        return self.folder / ".partial"

    def paths(self) -> dict[str, Path]:
        return {name: self.folder / entry["path"] for name, entry in self.files.items()}

    def holds(self, name: str) -> bool:
        path = self.paths().get(name)
        return bool(path and path.is_file() and checksum(path) == self.files[name]["sha256"])

    def verified_paths(self) -> dict[str, Path]:
        for name, path in self.paths().items():
            if not self.holds(name):
                raise DaonraError(
                    f"{path}: was changed or removed since its download; run `snakemake refresh`"
                )
        return self.paths()

    def save(self) -> None:
        write_json(self._state(self.files), self.folder / _INDEX)

    def publish(self) -> None:
        """Tell the workflow which files to use. What is unchanged keeps its date, so nothing reruns."""
        kept = ("path", "origin", "sha256")
        used = {name: {key: entry[key] for key in kept} for name, entry in self.files.items()}
        for name in catalogue():
            sha256 = used[name]["sha256"] if name in used and self.choice == "cso" else None
            _write_if_changed(sha256, self.folder / POINTERS.name / name)
        _write_if_changed(self._state(used), self.folder / CURRENT.name)

    def _state(self, files: dict[str, dict[str, Any]]) -> dict[str, Any]:
        return {"choice": self.choice, "reason": self.reason, "files": files, "failed": self.failed}

    def keep(self, source: Source, fetched: "Fetched") -> None:
        """File a checked download beside the earlier ones, and only then point the index at it."""
        sha256, now = checksum(fetched.path), datetime.now(UTC)
        path = Path(source.name, f"{now:%Y-%m-%d}-{sha256[:12]}", source.file)
        if self.holds(source.name) and self.files[source.name]["sha256"] == sha256:
            path = Path(self.files[source.name]["path"])
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        fetched.path.replace(self.folder / path)
        entry = {"path": path.as_posix(), "origin": fetched.origin, "sha256": sha256}
        entry |= {"address": fetched.address.url, "downloaded": now.isoformat(timespec="seconds")}
        self.files[source.name] = {
            **entry,
            "release": fetched.parsed.release,
            "validators": fetched.validators,
        }
        self.failed.pop(source.name, None)
        self.save()
        log.info("Downloaded %s from %s", source.name, fetched.origin)


def _write_if_changed(value: object, path: Path) -> None:
    with suppress(FileNotFoundError, ValueError):
        if json.loads(path.read_bytes()) == value:
            return
    write_json(value, path)


@dataclass(frozen=True)
class Fetched:
    path: Path
    address: Address
    origin: str
    validators: dict[str, str]
    parsed: Parsed


@contextmanager
def opened(folder: Path) -> Iterator[Downloads]:
    """The downloads, for one process at a time."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock"):
            held = Downloads.read(folder / _INDEX)
            held.scratch.mkdir(exist_ok=True)
            try:
                yield held
            finally:
                shutil.rmtree(held.scratch)
    except OSError as error:
        raise DaonraError(f"{error.filename or folder}: cannot be written: {error.strerror}") from error


def titled(source: Source) -> str:
    return f"{source.name if source.kind == 'pxstat' else source.file} ({source.title})"


def fetch(source: Source, held: Downloads, settings: DownloadSettings) -> Fetched | None:
    """Download a source and prove that it can be read. None if the server says that the held copy stands."""
    entry = held.files[source.name] if held.holds(source.name) else {}
    urls = [address.url for address in source.addresses]
    # An archive must not undo a correction that came from the publisher.
    addresses = source.addresses[: urls.index(entry["address"]) + 1 if entry.get("address") in urls else None]
    path = held.scratch / source.file

    def attempt(address: Address) -> Fetched | None:
        same = address.url == entry.get("address")
        if same and (address.sha256 or address.git_blob):
            return None
        # PxStat's headers say nothing of a table's version.
        validators = get(
            address, path, settings, entry["validators"] if same and not source.metadata else None
        )
        if validators is None:
            return None
        try:
            parsed = read_source(source.name, path, held.paths())
        except DaonraError as error:
            cause = str(error).removeprefix(str(path))
            raise Fault(f"the answer{cause.removeprefix(':')}", retries=2) from error
        return Fetched(path, address, routed(address.url, settings), validators, parsed)

    if source.extra:  # not worth holding up a run
        settings = settings.model_copy(update={"attempts": min(settings.attempts, 2)})
    return persist(f"{titled(source)} could not be downloaded", addresses, attempt, settings)


def release_of(address: Address, held: Downloads, settings: DownloadSettings) -> str | None:
    """One try at a table's metadata: PxStat's token for its present release."""
    path = held.scratch / "metadata.json"
    get(address, path, settings)
    try:
        return json.loads(path.read_bytes()).get("updated")
    except (AttributeError, ValueError) as error:
        raise Fault("the answer is a web page or otherwise not data", retries=1) from error


def why_unreachable(held: Downloads, settings: DownloadSettings) -> str | None:
    """None if PxStat answers at all, even with an error. A login page or a proxy's refusal is no answer."""
    quick = settings.model_copy(
        update={"timeout_seconds": min(settings.timeout_seconds, 15), "max_seconds": 30}
    )
    cause = None
    for url in [source.metadata for source in catalogue().values() if source.metadata][:2]:
        try:
            release_of(Address(url), held, quick)
        except Fault as fault:
            if fault.status is None or fault.status in _PROXY_STATUSES:
                cause = str(fault)
                continue
        return None
    return cause


def downloadable() -> list[Source]:
    return [source for source in catalogue().values() if source.addresses]


def may_lack(source: Source, settings: SourceSettings) -> bool:
    return source.extra or (source.optional and settings.source == "auto")


def obtain(source: Source, held: Downloads, settings: SourceSettings) -> bool:
    """Download a source that is not held. False if that failed and the run can do without it."""
    try:
        if fetched := fetch(source, held, settings.download):
            held.keep(source, fetched)
    except DaonraError as error:
        if not may_lack(source, settings):
            raise
        held.files.pop(source.name, None)
        held.failed[source.name] = str(error)
        log.info("%s", error)
    return source.name not in held.failed


def settle(settings: SourceSettings, folder: Path) -> Downloads:
    """Download what is missing, or with `auto` fall back to the bundled tables. Earlier choices stand."""
    with opened(folder) as held:
        if not (held.choice == "bundled" and settings.source == "auto"):
            _complete(held, settings)
        held.save()
        held.publish()
    return held


def _complete(held: Downloads, settings: SourceSettings) -> None:
    excused = [
        name for name, source in catalogue().items() if name in held.failed and may_lack(source, settings)
    ]
    wanted = [
        source for source in downloadable() if source.name not in excused and not held.holds(source.name)
    ]
    tables = [source for source in wanted if source.kind == "pxstat" and not source.extra]
    undecided = held.choice is None and settings.source == "auto"
    if (tables or (wanted and undecided)) and (reason := why_unreachable(held, settings.download)):
        if undecided:
            held.choice, held.reason = "bundled", reason
            return
        raise DaonraError(
            f"{titled(tables[0])} could not be downloaded: the CSO cannot be reached ({reason})"
        )
    for source in wanted:
        obtain(source, held, settings)
    held.choice, held.reason = "cso", None
