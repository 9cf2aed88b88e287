"""A config's values by their dotted keys."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel


def by_key(values: Any, prefix: str = "") -> dict[str, Any]:
    """A section's values by dotted key. A trajectory is one value."""
    is_section = isinstance(values, dict) and values and not any(isinstance(key, int) for key in values)
    if not (is_section or isinstance(values, BaseModel)):
        return {prefix[:-1]: values}
    return {
        key: each
        for name, value in dict(values).items()
        for key, each in by_key(value, f"{prefix}{name}.").items()
    }


def changed_keys(section: BaseModel, usual: BaseModel | None = None, prefix: str = "") -> Iterator[str]:
    """Those that do not have their defaults."""
    for name, field in type(section).model_fields.items():
        value, default = getattr(section, name), getattr(usual, name) if usual else field.default
        if isinstance(value, BaseModel):
            yield from changed_keys(
                value, default if isinstance(default, BaseModel) else None, f"{prefix}{name}."
            )
        elif value != default:
            yield prefix + name
