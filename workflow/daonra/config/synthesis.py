"""Top-level keys that shape the synthetic population."""

import json
import re
from typing import Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from daonra.config.section import Section
from daonra.config.survey import Survey
from daonra.core.categories import MAX_AGE, Status, codes
from daonra.core.errors import unknown

Method = Literal["ipf", "conditional", "annealing", "genetic", "random"]
METHODS = get_args(Method)
TAKEN_NAMES = re.compile(
    r".*_id|age|ages|age_band|sex|marital_status|citizenship|recent_immigrant|education|economic_status"
    r"|household_size|communal|children_born|course|target_education|graduation_year|year|name|county|region|authority"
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
    rescale: bool = Field(
        False, description="Scale the table to these people however far its total is from their number."
    )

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


class Annealing(Section):
    steps_per_person: int = Field(60, ge=1, le=10_000, description="Swaps tried for each person of an area.")
    start_temperature: float = Field(10, gt=0, description="The first temperature, in squared people.")
    cooling: float = Field(0.85, gt=0, le=1, description="Each temperature as a share of the one before.")
    stages: int = Field(25, ge=1, le=1000, description="The number of temperatures.")


class Genetic(Section):
    generations: int = Field(800, ge=1, le=100_000, description="The most generations for an area.")
    candidates: int = Field(40, ge=2, le=200, description="Candidate populations in a generation.")
    tournament: int = Field(10, ge=1, le=200, description="Candidates drawn to choose each parent.")
    crossover_rate: float = Field(0.7, ge=0, le=1, description="The chance that a child has two parents.")
    mutation_rate: float = Field(
        0.05, ge=0, le=1, description="The largest share of a child that is drawn afresh from the survey."
    )


class Synthesis(Section):
    method: Method = Field("ipf", description="How people are made. Only `ipf` meets every margin exactly.")
    engine: Literal["native", "mipfp"] = Field(
        "native", description="What runs IPF. `mipfp` needs R, its package mipfp and the extra `mipfp`."
    )
    unit: Literal["person", "household"] = Field(
        "person", description="What `annealing`, `genetic` and `random` draw from the survey."
    )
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

    annealing: Annealing = Field(Annealing(), description="Simulated annealing.")
    genetic: Genetic = Field(Genetic(), description="The genetic algorithm.")
    comparison_areas: int | None = Field(
        None, ge=1, description="Compare the methods on this many areas, evenly spread; all by default."
    )

    def for_method(self, method: str) -> str:
        """The keys that a method reads, as canonical JSON: a change to any other reruns nothing."""
        own = {"ipf": {"engine", "integerisation", "tolerance", "max_iterations"}, "conditional": set()}
        values = self.model_dump(mode="json", include={"seed", *own.get(method, {"unit", method})})
        return json.dumps(values | {"method": method}, sort_keys=True)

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
    lfs: str | None = Field(
        None, description="A file of Labour Force Survey microdata: CSV, Stata, SPSS or SAS."
    )
    survey: Survey = Field(Survey(), description="The variables and codes of the `lfs` file.")
    synthesis: Synthesis = Field(Synthesis(), description="How the synthetic population is made.")
