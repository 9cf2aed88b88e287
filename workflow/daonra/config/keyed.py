"""Mappings whose keys are places or age bands, however a user spells them."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from pydantic import BeforeValidator

from daonra.core.errors import unknown


def keyed_by(kind: str, valid: Sequence[str], find: Callable[[str], str | None]) -> BeforeValidator:
    """Gives each key its usual spelling. A null removes what a scenario inherited."""

    def respell(values: Any) -> Any:
        if not isinstance(values, dict):
            return {} if values is None else values
        spelt = {}
        for key, value in values.items():
            if (name := find(str(key))) not in valid:
                raise ValueError(unknown(kind, key, valid))
            spelt[name] = value
        return {name: spelt[name] for name in valid if spelt.get(name) is not None}

    return BeforeValidator(respell)


def band_names(starts: Sequence[int]) -> list[str]:
    """Five-year bands as the config names them: `60-64`, and `65+` for the last."""
    return [f"{start}+" if start == 65 else f"{start}-{start + 4}" for start in starts]


def by_age_band(starts: Sequence[int]) -> BeforeValidator:
    return keyed_by("age band", band_names(starts), lambda key: re.sub(r"\s*[-_\u2013]\s*", "-", key.strip()))
