"""Top-level keys that shape the synthetic population."""

from pydantic import Field

from daonra.config.section import Section


class SynthesisSettings(Section):
    lfs: str | None = Field(None, description="A file of Labour Force Survey microdata.")
