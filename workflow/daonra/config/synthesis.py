"""Top-level keys that shape the synthetic population."""

import re
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from daonra.categories import MAX_AGE, Status, codes
from daonra.config.section import Section, unknown

TAKEN_NAMES = re.compile(
    r".*_id|age|ages|age_band|sex|marital_status|citizenship|recent_immigrant|education|economic_status"
    r"|household_size|course|target_education|graduation_year|year|name|county|region|authority"
)


class Attribute(Section):
    categories: dict[str, str | list[str]] = Field(
        min_length=1,
        max_length=100,
        description="Each category's SAPS column, or columns to add up. `{sex}` stands for `F` or `M`.",
    )
    statuses: list[str] | None = Field(
        None, min_length=1, description="The economic statuses that the table counts; all by default."
    )
    min_age: int = Field(0, ge=0, le=MAX_AGE, description="The youngest age that the table counts.")
    max_age: int = Field(MAX_AGE, ge=0, le=MAX_AGE, description="The oldest age that the table counts.")

    @field_validator("categories", mode="before")
    @classmethod
    def _labels_are_text(cls, value: Any) -> Any:
        return {str(label): columns for label, columns in value.items()} if isinstance(value, dict) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        for status in self.statuses or ():
            if status not in codes(Status):
                raise ValueError(unknown("economic status", status, codes(Status)))
        if self.min_age > self.max_age:
            raise ValueError("min_age is above max_age")
        if "not_applicable" in self.categories:
            raise ValueError("the category 'not_applicable' is kept for people whom the table does not count")
        columns = [c for v in self.categories.values() for c in ([v] if isinstance(v, str) else v or [""])]
        if not all(columns) or len({"{sex}" in column for column in columns}) > 1:
            raise ValueError("every category needs a column, and either all columns have {sex} or none")
        return self


class Synthesis(Section):
    integerisation: Literal["exact", "trs"] = Field(
        "exact",
        description="How IPF's weights become people. `exact` meets every margin; `trs` is "
        "truncate-replicate-sample, which meets only the area's total.",
    )
    seed: int = Field(0, ge=0, lt=2**32, description="The random seed of the synthetic population.")
    tolerance: float = Field(
        0.01, gt=0, le=1, description="IPF stops when no margin is further off than this many people."
    )
    max_iterations: int = Field(200, ge=1, le=100_000, description="The most rounds of IPF for one area.")
    max_disagreement: float = Field(
        0.1,
        ge=0,
        description="An area is refused if two census tables of the same people differ by more than this "
        "share (and by more than 20 people).",
    )
    attributes: dict[str, Attribute | None] = Field(
        {},
        description="Further SAPS tables to give to people, by column name. `social_class`, `occupation` and "
        "`industry` are built in; `null` leaves one out.",
    )

    @field_validator("attributes")
    @classmethod
    def _usable_names(cls, attributes: dict[str, Attribute | None]) -> dict[str, Attribute | None]:
        for name in attributes:
            if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
                raise ValueError(f"attribute '{name}' must be named with lower-case letters, digits and _")
            if TAKEN_NAMES.fullmatch(name):
                raise ValueError(f"attribute '{name}' has the name of one of the model's own columns")
        return attributes


class SynthesisSettings(Section):
    lfs: str | None = Field(None, description="A file of Labour Force Survey microdata.")
    synthesis: Synthesis = Field(Synthesis(), description="How the synthetic population is made.")


def synthesis_settings(settings: Mapping[str, Any]) -> SynthesisSettings:
    """This section, out of a job's settings."""
    return SynthesisSettings(**{k: v for k, v in settings.items() if k in SynthesisSettings.model_fields})
