"""Top-level keys that shape the population from which runs start, and say which people to export."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from daonra.config.section import Listed, Section
from daonra.core.categories import BASE_YEAR
from daonra.core.errors import DaonraError


def person_file(results: str | Path, year: int, scenario: str, seed: int, census: int = BASE_YEAR) -> Path:
    """Where a year's people are saved. Every run starts from the same ones."""
    if year == census:
        return Path(results, "base", "population.parquet")
    return Path(results, scenario, "runs", f"seed_{seed}", f"population_{year}.parquet")


class ExportSettings(Section):
    counties: Listed[str] = Field(
        [], description="Counties or local authorities. With no `areas` either: all."
    )
    areas: Listed[str] = Field([], description="Places of any level, such as `Naas, Kildare, town`.")
    years: Listed[int] = Field(
        [BASE_YEAR], min_length=1, description="Years from the census to `end_year`; by default the first."
    )
    scenario: str = Field("M1", description="The scenario of years after the census.")
    seed: int | None = Field(None, ge=0, lt=2**31, description="Their seed; by default the first of `seeds`.")
    format: Literal["parquet", "csv"] = Field("parquet", description="What `daonra export` writes.")

    def checked_years(self, end_year: int, census: int = BASE_YEAR) -> list[int]:
        if outside := [year for year in self.years if not census <= year <= end_year]:
            raise DaonraError(f"export.years: {outside[0]} is not between {census} and end_year, {end_year}")
        return sorted(set(self.years))


class VisitorSettings(Section):
    drop_visitors: bool = Field(
        True,
        description="Shrink each area that counted far more people on census night than live there. "
        "`base/oddities.csv` lists them either way.",
    )


class StartSettings(VisitorSettings):
    scale: float = Field(
        1.0, ge=0.001, le=10, description="Simulated people per real person, from 0.001 to 10."
    )


class PopulationSettings(StartSettings):
    # Left out of dumps, so that choosing other people to export never makes a run start again.
    export: ExportSettings = Field(ExportSettings(), exclude=True, description="The people to export.")
