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
from daonra.config.sources import DownloadSettings
from daonra.core.errors import DaonraError
from daonra.io.atomic import write_json
from daonra.sources.download.fetch import Fault, get, persist, routed
from daonra.sources.locate import CURRENT, INDEX, POINTERS, checksum
from daonra.sources.readers import Parsed, read_source

log = logging.getLogger(__name__)


@dataclass
class Downloads:
    """`choice` is "cso" once every needed file is held, or "bundled" with the `reason` why.

    `failed` says why runs go without a source, and `ask_again` from what time a later run may ask for it.
    """

    folder: Path
    choice: str | None = None
    reason: str | None = None
    files: dict[str, dict[str, Any]] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    ask_again: dict[str, float] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Downloads":
        try:
            return cls(path.parent, **json.loads(path.read_bytes()))
        except FileNotFoundError:
            return cls(path.parent)
        except (TypeError, ValueError) as error:
            raise DaonraError(f"{path}: is damaged; delete it and run `daonra refresh`") from error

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
                raise DaonraError(f"{path}: was changed or removed since its download; run `daonra refresh`")
        return self.paths()

    def save(self) -> None:
        write_json(self._state(self.files) | {"ask_again": self.ask_again}, self.folder / INDEX.name)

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

    def decide(self) -> None:
        """Once every source has been asked for. If none came, there is nothing to go on with."""
        self.choice = "cso" if self.files else "bundled"
        self.reason = None if self.files else list(self.failed.values())[-1].partition("downloaded: ")[2]
        if not self.files:
            self.failed, self.ask_again = {}, {}

    def go_without(self, source: Source, cause: str, until: float) -> None:
        self.files.pop(source.name, None)
        self.failed[source.name], self.ask_again[source.name] = cause, until
        log.info("%s", cause)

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
        self.ask_again.pop(source.name, None)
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
            held = Downloads.read(folder / INDEX.name)
            held.scratch.mkdir(exist_ok=True)
            try:
                yield held
            finally:
                shutil.rmtree(held.scratch)
    except OSError as error:
        raise DaonraError(f"{error.filename or folder}: cannot be written: {error.strerror}") from error


def titled(source: Source) -> str:
    return f"{source.name if source.kind == 'pxstat' else source.file} ({source.title})"


def fetch(
    source: Source, held: Downloads, settings: DownloadSettings, tries: int | None = None
) -> Fetched | None:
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

    tries = tries or (2 if source.extra else None)  # not worth holding up a run
    return persist(f"{titled(source)} could not be downloaded", addresses, attempt, settings, tries)
