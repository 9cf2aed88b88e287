"""Top-level keys that say where the data come from."""

from typing import Literal

from pydantic import Field, field_validator

from daonra.config.catalogue import censuses, replaceable
from daonra.config.section import Section
from daonra.core.categories import BASE_YEAR
from daonra.core.errors import unknown


class DownloadSettings(Section):
    server: str | None = Field(
        None,
        pattern=r"^https?://[\w.:\[\]-]+(/[^\s?#]*)?$",
        description="Ask this server instead: `https://host/path` becomes `<server>/host/path`.",
    )
    attempts: int = Field(6, ge=1, le=20, description="Tries at each address after a fault that may pass.")
    wait_seconds: float = Field(
        6,
        ge=0,
        le=600,
        description="The pause before the second try. It doubles each time, up to 10 minutes.",
    )
    timeout_seconds: float = Field(180, gt=0, le=3600, description="How long a server may stay silent.")
    max_seconds: float = Field(1800, gt=0, le=86400, description="How long one try at one file may take.")
    max_megabytes: float = Field(200, gt=0, le=500, description="The largest download, once decompressed.")
    verify_checksums: bool = Field(
        True, description="Refuse a file from a pinned address unless it has the catalogue's checksum."
    )


class SourceSettings(Section):
    source: Literal["auto", "cso", "bundled"] = Field(
        "auto",
        description="`cso`: download or fail. `bundled`: the tables that come with daonra. "
        "`auto`: the CSO if it can be reached, else bundled; the choice stands until `daonra refresh`.",
    )
    mirror: str | None = Field(
        None, description="A folder of source files under the CSO's names, used in place of downloads."
    )
    census: int = Field(
        BASE_YEAR,
        description=f"The census that runs start from: {BASE_YEAR}, 2016, or another of the catalogue.",
    )
    geography: Literal["ed", "authority"] = Field(
        "ed", description="The areas to model. Without ED data a run falls back to `authority`."
    )
    tables: dict[str, str] = Field(
        {},
        description="Your own files: a name that `daonra table` lists, or a source's, and its path.",
    )
    download: DownloadSettings = Field(DownloadSettings(), description="Limits and retries for downloads.")

    @field_validator("census")
    @classmethod
    def _known_census(cls, year: int) -> int:
        if year not in censuses():
            raise ValueError(unknown("census", year, map(str, censuses())))
        return year

    @field_validator("tables")
    @classmethod
    def _known_tables(cls, tables: dict[str, str]) -> dict[str, str]:
        for name in tables:
            if name not in replaceable():
                raise ValueError(unknown("table", name, replaceable()))
        return tables
