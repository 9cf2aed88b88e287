"""The memory and time to ask for a job: what it was measured to use, with room to spare."""

import math
from typing import NamedTuple

from daonra.config.root import Config

SPARE_MEMORY, SPARE_TIME = 1.5, 4  # a cluster's cores may be slower, and its disks shared
# Snakemake runs twice on a node around each job, and a first job compiles its code.
START_MEGABYTES, START_SECONDS = 400, 60
MEASURED_YEARS = 35


class Use(NamedTuple):
    """Peak memory and CPU time to 2057: a fixed part, and a part for each unit of `scale`."""

    megabytes: float
    seconds: float
    scaled_megabytes: float = 0
    scaled_seconds: float = 0


MEASURED = {
    "synthesise": Use(650, 20),
    "initialise": Use(450, 10, 400, 7),
    "simulate": Use(300, 20, 1000, 45),
    "replay": Use(300, 20, 700, 15),
    "summarise": Use(400, 5),
    "compare": Use(400, 5),
}
# For any other rule: more than the largest of those above.
UNMEASURED = Use(1000, 120, 1000, 60)


def megabytes_for(rule: str, config: Config, attempt: int) -> int:
    use, span = MEASURED.get(rule, UNMEASURED), _span(rule, config)
    needed = (use.megabytes + use.scaled_megabytes * config.scale) * max(span, 1)
    return 100 * math.ceil((START_MEGABYTES + SPARE_MEMORY * needed) / 100) * 2 ** (attempt - 1)


def minutes_for(rule: str, config: Config, attempt: int) -> int:
    use, span = MEASURED.get(rule, UNMEASURED), _span(rule, config)
    # Each year passes over everyone who has ever lived, so later years take longer.
    needed = (use.seconds + use.scaled_seconds * config.scale) * span * max(span, 1)
    needed *= max(len(config.seeds) / 10, 1) if rule in ("summarise", "compare") else 1
    return math.ceil((START_SECONDS + SPARE_TIME * needed) / 60) * 2 ** (attempt - 1)


def _span(rule: str, config: Config) -> float:
    """The job's years, as a multiple of those measured."""
    if rule in ("synthesise", "assess_method", "initialise", "replay"):
        return 1
    span = (config.end_year - config.census) / MEASURED_YEARS
    return span if rule in MEASURED else max(span, 1)
