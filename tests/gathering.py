"""The steps before harmonisation, and a bundle, in the test's own process."""

import hashlib
import pkgutil
from pathlib import Path

import pandas as pd

from daonra.config.sources import SourceSettings
from daonra.harmonise.bundles import BUNDLES
from daonra.runtime.manifest import gather
from daonra.sources import locate
from daonra.sources.download.fallback import settle


def collect(settings, folder, downloads=locate.DOWNLOADS):
    """What the rules `download` and `sources` do. Returns the manifest."""
    settings = SourceSettings(**settings) if isinstance(settings, dict) else settings
    held = settle(settings, Path(downloads)) if locate.uses_downloads(settings) else None
    return gather(settings, held, Path(folder))


def build(name, sources, settings):
    return pkgutil.resolve_name(BUNDLES[name].function)(sources, settings)


def digest(tables):
    """A checksum of the values alone."""
    checksum = hashlib.sha256()
    for name in sorted(tables):
        checksum.update(repr((name, list(tables[name].columns))).encode())
        checksum.update(pd.util.hash_pandas_object(tables[name], index=False).to_numpy().tobytes())
    return checksum.hexdigest()
