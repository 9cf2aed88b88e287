"""Ask PxStat about a table, and so learn whether the CSO can be reached. It does without pandas."""

import json
import tempfile
from pathlib import Path

from daonra.config.catalogue import Address, catalogue
from daonra.config.sources import DownloadSettings
from daonra.sources.download.fetch import Fault, Stalled, get

_PROXY_STATUSES = {407, 511}


def release_of(address: Address, settings: DownloadSettings) -> str | None:
    """One try at a table's metadata: PxStat's token for its present release."""
    with tempfile.TemporaryDirectory(prefix="daonra-") as scratch:
        get(address, path := Path(scratch, "metadata.json"), settings)
        try:
            return json.loads(path.read_bytes()).get("updated")
        except (AttributeError, ValueError) as error:
            raise Fault("the answer is a web page or otherwise not data", retries=1) from error


def why_unreachable(settings: DownloadSettings, *, errors_count: bool = True) -> str | None:
    """None if PxStat answers, however slowly. A login page or a proxy's refusal is no answer.

    With `errors_count`, its own errors are answers too.
    """
    patient = settings.model_copy(update={"max_seconds": min(settings.max_seconds, settings.timeout_seconds)})
    cause = None
    for url in [source.metadata for source in catalogue().values() if source.metadata][:2]:
        try:
            release_of(Address(url), patient)
        except Stalled as fault:
            return str(fault)
        except Fault as fault:
            if not errors_count or fault.status is None or fault.status in _PROXY_STATUSES:
                cause = str(fault)
                continue
        return None
    return cause
