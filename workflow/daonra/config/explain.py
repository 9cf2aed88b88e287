"""Pydantic's errors as one line."""

from pydantic import ValidationError

from daonra.config.trajectory import CONSTANT


def explain(error: ValueError, *place: str) -> str:
    """`key.key: cause` for the first thing wrong."""
    if not isinstance(error, ValidationError):
        return f"{'.'.join(place)}: {error}"
    first = error.errors()[0]
    # Pydantic names the branches of a union among the keys.
    keys = [str(key) for key in first["loc"] if key != CONSTANT and not _is_a_type(key)]
    cause = first["msg"].removeprefix("Value error, ")
    if first["type"] not in ("value_error", "missing"):
        cause = f"{cause[0].lower()}{cause[1:]}, not {first['input']!r:.80}"
    return f"{path}: {cause}" if (path := ".".join([*place, *keys])) else cause


def _is_a_type(key: int | str) -> bool:
    return isinstance(key, str) and (
        "[" in key or key.startswith("constrained-") or key in ("int", "float", "str")
    )
