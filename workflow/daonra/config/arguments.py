"""Snakemake's arguments from the `daonra` command's, which are freer."""

import json
import re
from collections.abc import Sequence
from typing import Any

from daonra.config.inheritance import merged
from daonra.config.root import Config
from daonra.config.yamlfile import DEEPEST, parse_yaml
from daonra.core.errors import DaonraError

SETTING = re.compile(r"([A-Za-z_][^=/]*)=(.*)", re.DOTALL)


def split_config(arguments: Sequence[str]) -> tuple[list[str], dict[str, Any]]:
    """The arguments but for `--config`, and the settings of every `--config` together. A dot in a key is nesting.

    The first word after `--config` that is not `key=value` ends it, so a target may follow.
    """
    others: list[str] = []
    settings: dict[str, Any] = {}
    in_config = False
    for argument in (part for each in arguments for part in re.split("(?<=^--config)=", each)):
        if argument in ("--config", "-C"):
            in_config = True
        elif in_config and (found := SETTING.fullmatch(argument)):
            if found[1].count(".") >= DEEPEST:
                raise DaonraError(f"--config {found[1][:40]}...: is nested more than {DEEPEST} deep")
            value = parse_yaml(found[2], f"--config {found[1]}")
            for key in reversed(found[1].split(".")):
                value = {key: value}
            settings = merged(settings, value)
        elif in_config and argument.partition(".")[0] in Config.model_fields and argument != "export":
            raise DaonraError(f"--config {argument}: write {argument}=VALUE, with no spaces")
        else:
            others.append(argument)
            in_config = False
    return others, settings


def as_flag(settings: dict[str, Any]) -> list[str]:
    """Snakemake takes text as it stands, and reads anything else as YAML."""
    words = [
        f"{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in settings.items()
    ]
    return ["--config", *words] if words else []
