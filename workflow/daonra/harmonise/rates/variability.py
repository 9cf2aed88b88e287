"""How much fertility, mortality and migration have wandered: the sizes of drawn paths."""

import logging

import numpy as np
import pandas as pd

from daonra.config.reference import Reference
from daonra.core.errors import WARNING_PREFIX
from daonra.core.geography import STATE
from daonra.core.grids import SEXES
from daonra.harmonise.rates.bundle import FERTILE_BANDS
from daonra.io.bundles import Tables, named
from daonra.sources.store import Settings, Sources

log = logging.getLogger(__name__)

FIRST_YEAR = 1987  # gross migration is published from here, and the long fall from a TFR of 4 was nearly over
FERTILITY_SPAN = 10


def build(sources: Sources, settings: Settings) -> Tables:
    """What the run's tables give, but for any figure that the user has changed."""
    measured = measure(sources, last_year := settings["reference"]["history_to"])
    if not measured and last_year != Reference().history_to:
        log.warning(
            "%sreference.history_to: it has no effect, as no table goes back far enough.", WARNING_PREFIX
        )
    given, bundled = (named(each.resource("path_variability")) for each in (sources, Sources()))
    values = given | {name: value for name, value in measured.items() if given[name] == bundled[name]}
    return {"variability": pd.DataFrame({"name": list(values), "value": list(values.values())})}


def measure(sources: Sources, last_year: int) -> dict[str, float]:
    """The parameters that the run's tables go back far enough to give."""
    values: dict[str, float] = {}
    years = range(FIRST_YEAR, last_year + 1)
    yearly = max(len(years), 2 * FERTILITY_SPAN)
    for name, estimate, fewest in (
        ("VSA104", _fertility, yearly),
        ("VSA32", _mortality, 3),
        ("PEA15", _migration, yearly),
    ):
        table = sources.table(name)
        known = [] if table is None else sorted(set(table["year"]) & set(years))
        if len(known) >= fewest:
            values |= estimate(sources, known)
        else:
            log.info(
                "%s does not cover %d-%d, so its bundled variability is used.", name, FIRST_YEAR, last_year
            )
    return values


def _fertility(sources: Sources, years: list[int]) -> dict[str, float]:
    """One year's changes run in streaks, so the walk's step is sized on ten-year changes."""
    rates = sources.table_grid("VSA104", year=years, region=[STATE], age_from=FERTILE_BANDS)
    level = np.log(rates.sum(axis=(1, 2)))
    changes = level[FERTILITY_SPAN:] - level[:-FERTILITY_SPAN]
    return {"fertility_step": float(np.sqrt(np.mean(changes**2) / FERTILITY_SPAN))}


def _mortality(sources: Sources, years: list[int]) -> dict[str, float]:
    """Departures from a steady fall in death rates at ages 50 to 89, between life tables."""
    level = np.log(sources.table_grid("VSA32", "qx", year=years, sex=SEXES, age=range(50, 90))).mean(
        axis=(1, 2)
    )
    spans = np.diff(years)
    surprises = (np.diff(level) - spans * (level[-1] - level[0]) / spans.sum()) / np.sqrt(spans)
    return {"mortality_step": float(np.sqrt((surprises**2).sum() / (len(spans) - 1)))}


def _migration(sources: Sources, years: list[int]) -> dict[str, float]:
    """Net migration per resident as a first-order autoregression, and the part of it that immigrants carry."""
    names = ["immigrants", "emigrants", "population"]
    arriving, leaving, people = sources.table_grid("PEA15", component=names, year=years)
    net = (arriving - leaving) / people
    persistence, level = np.polyfit(net[:-1], net[1:], 1)
    return {
        "migration_persistence": float(persistence),
        "migration_step": float(np.std(net[1:] - persistence * net[:-1] - level, ddof=2)),
        "immigrant_part": float(np.polyfit(net, arriving / people, 1)[0]),
    }
