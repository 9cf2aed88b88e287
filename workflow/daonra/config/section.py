"""The base of every part of the config."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from daonra.config.spelling import as_meant
from daonra.core.errors import unknown

T = TypeVar("T")
# A list, which may be given as its only value.
Listed = Annotated[list[T], BeforeValidator(lambda v: v if isinstance(v, list) else [] if v is None else [v])]


class Section(BaseModel):
    """Refuses unknown keys, listing the valid ones. Each field's description goes into the reference."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys_as_meant(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return {} if values is None else values  # a heading whose lines are all commented out
        for key in values:
            if key not in cls.model_fields:
                raise ValueError(unknown("key", key, cls.model_fields))
        return {key: as_meant(value, cls.model_fields[key].annotation) for key, value in values.items()}
