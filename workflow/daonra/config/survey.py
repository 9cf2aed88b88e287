"""Which variables of a survey file hold what, and what their codes mean."""

import re
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from daonra.config.section import Section
from daonra.core.categories import LEVELS, Citizenship, Education, Marital, Sex, Status, codes
from daonra.core.errors import unknown

UNKNOWN = "unknown"
AGE_RANGE = re.compile(r"(\d{1,3})(?:-(\d{1,3})|\+)")
CATEGORIES = {
    "sex": codes(Sex),
    "marital_status": codes(Marital),
    "citizenship": codes(Citizenship),
    "recent_immigrant": ["no", "yes"],
    "education": codes(Education)[:LEVELS],
    "economic_status": codes(Status)[: Status.NA],
}
# Numbers mean this only under this name, so they are not among the codes of other variables.
CODES_OF_COLUMN = {"CITIZENSHIP_SUMMARY": {"1": "IE", "2": "UK", "3": "EU", "4": "EU", "5": "RW", "6": "RW"}}


def plain_code(code: object) -> str:
    """One spelling for 1, 1.0, "01" and " 1 ", and for any letter case."""
    text = str(code).strip().upper()
    number = re.fullmatch(r"(-?)0*(\d+)(?:[.,]0*)?", text)
    return number[1] + number[2] if number else text


class Variable(Section):
    column: str | list[str] = Field(description="The variable's name, or names to try in turn.")
    codes: dict[str, str] = Field(
        description="Code → category, or `unknown`. A code may be a pattern such as `3??`."
    )

    @field_validator("codes", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        # YAML reads a bare yes or no as a Boolean.
        return {
            plain_code(code): ["no", "yes"][meaning] if isinstance(meaning, bool) else str(meaning)
            for code, meaning in value.items()
        }


def _variable(columns: str, **meanings: str) -> Variable:
    found = {code: meaning for meaning, listed in meanings.items() for code in listed.split()}
    return Variable(column=columns.split(), codes=found)


_BANDS = {f"{5 * n}-{5 * n + 4}": f"{n + 1} {5 * n}-{5 * n + 4} Y{5 * n}-{5 * n + 4}" for n in range(17)}
_EU = "AT BE BG CY CZ DE DK EE EL ES FI FR GR HR HU IT LT LU LV MT NL PL PT RO SE SI SK EU27_2020"


class Survey(Section):
    """The defaults are the codes of the EU Labour Force Survey since 2021."""

    sex: Variable = Field(_variable("SEX", M="1", F="2"), description="Sex.")
    age: str | list[str] | None = Field("AGE", description="The variable of age in years.")
    age_band: Variable | None = Field(
        _variable("AGECLASS AGE_GRP", **_BANDS, **{"85+": "18 85+ Y_GE85"}),
        description="Age bands such as `15-19` and `85+`, for a file without age in years.",
    )
    marital_status: Variable | None = Field(
        _variable("MARSTAT MARITAL", SGL="1", MAR="2", WID="3", SEP="4", unknown="9"),
        description="Marital status.",
    )
    citizenship: Variable | None = Field(
        _variable(
            "CITIZENSHIP NATIONAL CITIZENSHIP_SUMMARY",
            IE="IE NAT",
            UK="UK GB",
            EU=_EU,
            RW="[A-Z][A-Z] EFTA EUR_* AFR_* ASI_* AME_* OCE STLS",
        ),
        description="Citizenship.",
    )
    recent_immigrant: Variable | None = Field(
        _variable("YEARESID", yes="0", no="[1-9] [1-9][0-9] 999"),
        description="Whether the person moved to Ireland in the past year.",
    )
    education: Variable | None = Field(
        _variable(
            "HATLEVEL",
            NF="0",
            # Two digits are ISCED 1997, which does not tell a degree from a master's.
            P="100 11",
            LS="200 21 22",
            US="300 30[2-4] 3[459][2349] 30 32",
            PLC="4[0459]0 42",
            HC="5[0459]0 51",
            DEG="600 52",
            PD="700",
            D="800 60",
            unknown="999",
        ),
        description="Highest level of education.",
    )
    economic_status: Variable | None = Field(
        _variable("MAINSTAT", W="1", UNE="2", R="3", UTWSD="4", S="5", LAHF="6", OTH="7 8", unknown="9"),
        description="Principal economic status.",
    )
    household: str | list[str] | None = Field(
        ["QHHNUM", "HHNUM"], description="The variable that numbers households."
    )
    period: str | list[str] | None = Field(
        "REFPERIOD",
        description="In a file of several quarters, the variable within which households are numbered.",
    )
    weight: str | list[str] | None = Field(
        ["COEFFQ", "COEFF", "COEFFY", "GF"], description="The variable of survey weights."
    )
    id: str | None = Field(
        None, description="A variable of whole numbers to keep as `respondent_id`; by default the row number."
    )

    @model_validator(mode="before")
    @classmethod
    def _complete_from_defaults(cls, values: Any) -> Any:
        """Codes for the default variable add to its own; those for a variable of your own stand alone."""
        if not isinstance(values, dict):
            return values
        values = dict(values)
        for name in (*CATEGORIES, "age_band"):
            given, default = values.get(name), cls.model_fields[name].default.model_dump()
            if isinstance(given, str):
                values[name] = default | {"column": given}
            elif isinstance(given, dict):
                values[name] = default | given
                if "column" not in given and isinstance(given.get("codes"), dict):
                    values[name]["codes"] = default["codes"] | given["codes"]
        return values

    @model_validator(mode="after")
    def _known_categories(self) -> Self:
        for name, valid in CATEGORIES.items():
            for meaning in variable.codes.values() if (variable := getattr(self, name)) else ():
                if meaning not in (*valid, UNKNOWN):
                    raise ValueError(f"{name}: {unknown('category', meaning, [*valid, UNKNOWN])}")
        for meaning in self.age_band.codes.values() if self.age_band else ():
            band = AGE_RANGE.fullmatch(meaning)
            if not band or int(band[1]) > int(band[2] or band[1]):
                raise ValueError(f"age_band: '{meaning}' is not a band such as 15-19 or 85+")
        return self
