"""Top-level keys that pin the periods from which rates are taken, so that a newer table cannot move them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from daonra.config.section import Section
from daonra.core.categories import BASE_YEAR


class Reference(Section):
    life_table: int = Field(
        2016, description="The year of the life table (VSA32), or of an earlier `census`."
    )
    fertility: int = Field(
        BASE_YEAR, description="The year of the fertility rates (VSA104), or of an earlier `census`."
    )
    migrants_from: int = Field(
        2017, description="First year of migrants' ages and citizenship (PEA03, 23, 24)."
    )
    migrants_to: int = Field(BASE_YEAR, description="Last year of the same.")
    history_to: int = Field(2023, description="Last year of the history that sizes drawn paths.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.migrants_from > self.migrants_to:
            raise ValueError("migrants_from is after migrants_to")
        return self


class ReferenceSettings(Section):
    reference: Reference = Reference()


class Cohort(Section):
    base_year: int = Field(
        BASE_YEAR,
        ge=2011,
        description="The April from which the cohort model starts: any year in PEA04 and PEA11. It follows `census`.",
    )
    levels: list[Literal["state", "region", "county"]] = Field(
        ["state", "region", "county"], min_length=1, description="The levels written to `cohort.csv`."
    )


class CohortSettings(Section):
    cohort: Cohort = Cohort()


class HistorySettings(Section):
    history: str | None = Field(
        None,
        description="A folder with older censuses or your own zones: `zone_population.csv` and `ed_zones.csv`.",
    )
