"""Top-level keys that say where the data come from."""

from typing import Literal

from pydantic import Field

from daonra.config.section import Section


class SourceSettings(Section):
    source: Literal["auto", "cso", "bundled"] = Field(
        "auto",
        description="`cso`: download or fail. `bundled`: the figures in `resources/`. `auto`: the CSO if reachable.",
    )
    mirror: str | None = Field(None, description="A folder of source files under the CSO's names.")
    geography: Literal["ed", "authority"] = Field("ed", description="The areas to model.")
