"""Get one file over HTTP within limits of size and time, with retries and archive addresses."""

import hashlib
import ipaddress
import logging
import os
import re
import time
from collections.abc import Callable, Mapping, Sequence
from http import HTTPStatus
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
import tenacity
import urllib3
from tqdm import tqdm

from daonra.config.catalogue import Address
from daonra.config.sources import DownloadSettings
from daonra.core.errors import DaonraError
from daonra.sources.locate import checksum

log = logging.getLogger(__name__)

T = TypeVar("T")
# With these a server that works asks its client to come back.
_BUSY_STATUSES = {HTTPStatus.ACCEPTED, HTTPStatus.TOO_MANY_REQUESTS}
_PASSING_STATUSES = {408, 425, 500, 502, 503, 504, *_BUSY_STATUSES}
_PENDING = re.compile(rb'"status"\s*:\s*"(pending|inprogress|exportingdata)"', re.IGNORECASE)
_LONGEST_WAIT = 600
# Response headers that identify a version, and the request headers that ask whether it still holds.
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class Fault(Exception):
    """Why one try failed. `retries` is how many more are worth making: None for as many as are allowed."""

    def __init__(
        self, cause: str, *, retries: int | None, status: int | None = None, wait: float = 0
    ) -> None:
        super().__init__(cause)
        self.retries, self.status, self.wait = retries, status, wait


class Stalled(Fault):
    """The server took the call, and then said nothing for as long as it may."""


class DownloadError(DaonraError):
    """Every try has failed. `may_pass` says whether trying again soon could help."""

    def __init__(self, message: str, may_pass: bool) -> None:
        super().__init__(message)
        self.may_pass = may_pass


def is_permitted(url: str) -> bool:
    """With DAONRA_OFFLINE set, only this machine may be asked."""
    return os.environ.get("DAONRA_OFFLINE", "").lower() in ("", "0", "false", "no") or _is_loopback(url)


def _is_loopback(url: str) -> bool:
    host = urllib3.util.parse_url(url).host or ""
    try:
        return host == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


class _Session(requests.Session):
    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        # Every redirect comes through here too.
        if not is_permitted(request.url or ""):
            raise Fault("DAONRA_OFFLINE is set", retries=0)
        if _is_loopback(request.url or ""):
            options["proxies"] = {}
        return super().send(request, **options)


def routed(url: str, settings: DownloadSettings) -> str:
    return f"{settings.server.rstrip('/')}/{url.partition('://')[2]}" if settings.server else url


def get(
    address: Address, path: Path, settings: DownloadSettings, held: Mapping[str, str] | None = None
) -> dict[str, str] | None:
    """One try. Returns the headers that identify this version, or None if it is the one `held`."""
    url = routed(address.url, settings)
    headers = {_VALIDATORS[name]: value for name, value in (held or {}).items()} | {"User-Agent": "daonra"}
    timeout = min(settings.timeout_seconds, settings.max_seconds)
    deadline = time.monotonic() + settings.max_seconds
    try:
        with _Session() as session:
            response = session.get(url, headers=headers, stream=True, timeout=(min(timeout, 15), timeout))
            with response:
                if response.status_code == HTTPStatus.NOT_MODIFIED and held:
                    return None
                _check_status(response)
                _save(response, path, settings, deadline)
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise _network_fault(error, timeout) from error
    if path.stat().st_size < 2000 and _PENDING.search(path.read_bytes()):
        raise _still_pending()
    if settings.verify_checksums:
        _check_pin(address, path)
    return {name: response.headers[name] for name in _VALIDATORS if name in response.headers}


def _network_fault(error: Exception, timeout: float) -> Fault:
    if isinstance(error, requests.ReadTimeout | urllib3.exceptions.ReadTimeoutError):
        return Stalled(f"the server stalled for {timeout:g} s", retries=None)
    if isinstance(error, requests.exceptions.SSLError):
        return Fault("no secure connection could be made; is the certificate trusted?", retries=1)
    if isinstance(error, requests.TooManyRedirects):
        return Fault("it redirects without end", retries=0)
    if isinstance(error, requests.RequestException):
        return Fault("no connection", retries=None)
    return Fault("the answer was cut off", retries=None)


def _still_pending() -> Fault:
    return Fault("the server is still making the file", retries=None, status=HTTPStatus.ACCEPTED)


def _check_status(response: requests.Response) -> None:
    status = response.status_code
    if status == HTTPStatus.OK:
        return
    if status == HTTPStatus.ACCEPTED:
        raise _still_pending()
    # PxStat says 403 for too many calls about metadata.
    throttled = status == HTTPStatus.FORBIDDEN and "ReadMetadata" in response.url
    retries = None if throttled or status in _PASSING_STATUSES else 0
    phrase = {known.value: known.phrase for known in HTTPStatus}.get(status, "")
    wait = response.headers.get("Retry-After", "")
    seconds = int(wait[:6]) if wait.isdecimal() else 0
    raise Fault(f"HTTP {status} {phrase}".strip(), retries=retries, status=status, wait=seconds)


def _save(response: requests.Response, path: Path, settings: DownloadSettings, deadline: float) -> None:
    limit = settings.max_megabytes * 1e6
    too_large = Fault(
        f"it is over the limit of {settings.max_megabytes:g} MB (download.max_megabytes)", retries=0
    )
    promised = response.raw.length_remaining
    if promised and promised > limit:
        raise too_large
    progress = tqdm(desc=path.name, total=promised, unit="B", unit_scale=True, disable=None, leave=False)
    with path.open("wb") as file, progress:
        # read1 returns whatever has come, so a trickle cannot outlast the deadline.
        while chunk := response.raw.read1(1 << 16, decode_content=True):
            if file.tell() + len(chunk) > limit:
                raise too_large
            if time.monotonic() > deadline:
                raise Fault(f"it took over {settings.max_seconds:g} s (download.max_seconds)", retries=1)
            file.write(chunk)
            progress.update(response.raw.tell() - progress.n)
        file.flush()
        os.fsync(file.fileno())


def _check_pin(address: Address, path: Path) -> None:
    differs = address.sha256 and checksum(path) != address.sha256
    if address.git_blob:
        data = path.read_bytes()
        differs = hashlib.sha1(b"blob %d\0%b" % (len(data), data)).hexdigest() != address.git_blob
    if differs:
        raise Fault("its checksum is not the one in the catalogue", retries=1)


def persist(
    what: str,
    addresses: Sequence[Address],
    attempt: Callable[[Address], T],
    settings: DownloadSettings,
    tries: int | None = None,
) -> T:
    """Try each address in turn, then wait and go round again with those that may yet work.

    `tries` gives up sooner than the settings would, unless the server has asked its client to come back.
    """
    faults: dict[Address, list[Fault]] = {address: [] for address in addresses}

    def may_work(seen: list[Fault]) -> bool:
        if not seen or seen[-1].status in _BUSY_STATUSES:
            return True
        mishaps = sum(fault.status not in _BUSY_STATUSES for fault in seen)
        retries = seen[-1].retries
        return mishaps < (tries or settings.attempts) and (retries is None or mishaps <= retries)

    def hopeful() -> list[Address]:
        return [address for address, seen in faults.items() if may_work(seen)]

    def summary() -> str:
        causes = [f"{urlsplit(address.url).hostname}: {seen[-1]}" for address, seen in faults.items()]
        return f"{what}: {'; '.join(causes)}"

    def one_round() -> T:
        for address in hopeful():
            try:
                return attempt(address)
            except Fault as fault:
                log.info("%s: %s: %s", what, routed(address.url, settings), fault)
                faults[address].append(fault)
        raise Fault(summary(), retries=None)

    def wait(state: tenacity.RetryCallState) -> float:
        asked = [faults[address][-1].wait for address in hopeful()]
        return min(max([settings.wait_seconds * 2 ** (state.attempt_number - 1), *asked]), _LONGEST_WAIT)

    def announce(state: tenacity.RetryCallState) -> None:
        level = logging.WARNING if state.upcoming_sleep >= 1 else logging.INFO
        log.log(level, "%s. Trying again in %g s.", summary(), state.upcoming_sleep)

    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception(lambda error: isinstance(error, Fault) and bool(hopeful())),
        stop=tenacity.stop_after_attempt(settings.attempts),
        wait=wait,
        before_sleep=announce,
        reraise=True,
    )
    try:
        return retrying(one_round)
    except Fault as fault:
        may_pass = any(seen[-1].retries is None for seen in faults.values())
        raise DownloadError(str(fault), may_pass) from fault
