"""Catch a target that names no scenario, before Snakemake reports a missing rule."""

import re
from collections.abc import Iterable

from daonra.config.inheritance import RESERVED
from daonra.config.root import Config


def check_targets(config: Config, targets: Iterable[str]) -> None:
    for target in map(str, targets):
        if pair := re.fullmatch(r"results/comparisons/([^/]+)/[^/]+", target):
            names = pair[1].split("_vs_", 1)
        elif (one := re.match(r"results/([^/]+)/.", target)) and one[1] not in RESERVED:
            names = [one[1]]
        else:
            names = []
        for name in names:
            config.scenario(name)
