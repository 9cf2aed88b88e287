"""Top-level keys that shape the population from which runs start."""

from pydantic import Field

from daonra.config.section import Section


class PopulationSettings(Section):
    scale: float = Field(1.0, ge=0.001, le=10, description="Simulated people per real person.")
    drop_visitors: bool = Field(
        True,
        description="Shrink each area that counted far more people on census night than live there. "
        "`base/oddities.csv` lists them either way.",
    )
