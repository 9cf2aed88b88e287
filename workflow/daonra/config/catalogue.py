"""What daonra reads: the sources in resources/catalogue.toml, and the bundled tables."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from daonra.core.paths import RESOURCES

CATALOGUE = RESOURCES / "catalogue.toml"
# Every array in the model is laid out by this table when daonra is imported.
_FIXED_RESOURCES = {"authorities"}


@dataclass(frozen=True)
class Address:
    url: str
    sha256: str | None = None
    git_blob: str | None = None


@dataclass(frozen=True)
class Source:
    """One entry of the catalogue, whose header explains the fields."""

    name: str
    kind: Literal["saps", "lookup", "pxstat", "boundaries"]
    title: str
    file: str
    addresses: tuple[Address, ...]
    metadata: str | None = None
    stand_ins: tuple[str, ...] = ()
    optional: bool = False


@cache
def catalogue() -> dict[str, Source]:
    document = tomllib.loads(CATALOGUE.read_text(encoding="utf-8"))
    sources = {}
    for name, entry in document["sources"].items():
        if entry["kind"] == "pxstat":
            api = {call: url.format(code=name) for call, url in document["pxstat"].items()}
            usual = {"file": f"{name}.json", "addresses": [{"url": api["data"]}], "metadata": api["metadata"]}
            entry = usual | entry
        entry["addresses"] = tuple(Address(**address) for address in entry["addresses"])
        entry["stand_ins"] = tuple(entry.get("stand_ins", ()))
        sources[name] = Source(name, **entry)
    return sources


def resource_paths() -> dict[str, Path]:
    paths = sorted(RESOURCES.glob("*/*.csv"), key=lambda path: path.stem)
    return {path.stem: path for path in paths if path.stem != "SOURCES" and path.parent.name != "downloads"}


def replaceable() -> list[str]:
    """The names that the config key `tables` takes."""
    return [*catalogue(), *(name for name in resource_paths() if name not in _FIXED_RESOURCES)]
