"""Run one scenario and seed from the base population to the last year."""

import logging
import time
from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from daonra.cohort.scenario import demography
from daonra.config.scenario import Scenario
from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import Sex
from daonra.core.errors import DaonraError
from daonra.engine.snapshots import Snapshots
from daonra.io.atomic import PathLike
from daonra.io.bundles import Tables
from daonra.io.person_files import Persons
from daonra.io.run_counts import LAYOUTS, RunCounts
from daonra.model.places import county_codes
from daonra.model.run import Run
from daonra.model.year import prepare_events

log = logging.getLogger(__name__)

GENEROUS_ENTRY_RATE = (
    0.06  # births and immigrants a year, per person at the start; the store grows if need be
)


class Simulation:
    """`bundles` are `areas`, `rates`, `lifecourse` and `seed`, and those that the scenario's totals need."""

    def __init__(
        self, base: Persons, bundles: Mapping[str, Tables], scenario: Scenario, end_year: int, seed: int
    ) -> None:
        areas, scale = bundles["areas"]["areas"], base.metadata["scale"]
        if list(base.labels["area_id"]) != areas["area_id"].tolist():
            raise DaonraError("the base population was made for other areas than this run's; make it again")
        years = range(base.metadata["year"], end_year + 1)
        capacity = int(len(base) * (1 + GENEROUS_ENTRY_RATE * len(years)))
        self.snapshots = Snapshots(base, county_codes(areas), capacity)
        people = self.snapshots.people
        expected = demography(
            bundles, scenario, people.counts / scale, years, seed if scenario.draw_paths else None
        )
        self.run = Run(people, scale, seed, scenario, expected, bundles)
        self.seconds: dict[str, float] = defaultdict(
            float
        )  # CPU time of each event, and of the count that audits the year
        self._events = prepare_events(self.run)
        self._tables = {
            name: np.zeros((len(values), len(years), *values.shape[1:]), np.int32)
            for name, values in _counts(self.run).items()
        }
        self._record()

    def step(self) -> None:
        steps = [
            ("audit", Run.begin_year),
            *self._events,
            ("audit", Run.end_year),
            ("audit", lambda _: self._record()),
        ]
        for name, step in steps:
            started = time.process_time()
            step(self.run)
            self.seconds[name] += time.process_time() - started

    def finish(
        self, save: Mapping[int, PathLike] | None = None, progress: Callable[[int], None] = lambda year: None
    ) -> RunCounts:
        """Run to the last year, saving people in the years given."""
        run, save = self.run, save or {}
        years = run.demography.years
        while True:
            if run.year in save or run.year == years[-1]:
                self.snapshots.check(run.year)
            if run.year in save:
                self.snapshots.save(save[run.year], {"year": run.year, "seed": run.seed})
            if run.year == years[-1]:
                break
            self.step()
            log.info("%d: %s people", run.year, f"{run.people.counts.sum() / run.scale:,.0f}")
            progress(run.year)
        log.info("Seconds: %s", ", ".join(f"{name} {seconds:.2f}" for name, seconds in self.seconds.items()))
        metadata = {"seed": run.seed, "scale": run.scale, "first_year": years[0], "last_year": years[-1]}
        return RunCounts(
            self._tables, metadata | {"life_expectancy": run.demography.life_expectancies().tolist()}
        )

    def _record(self) -> None:
        at = self.run.demography.years.index(self.run.year)
        for name, values in _counts(self.run).items():
            self._tables[name][:, at] = values


def _counts(run: Run) -> dict[str, np.ndarray]:
    """This year's part of each table in LAYOUTS."""
    tally = run.tally
    by_origin = tally.areas.sum(axis=(0, 1))
    areas = run.accounts | {
        "start_population": run.start_population,
        "population": by_origin[:, 0] + by_origin[:, 1],
        "immigrant_origin": by_origin[:, 1],
    }
    births = np.zeros_like(run.people.counts)
    births[:, Sex.F] = run.births_by_age
    banded = by_band(tally.ages.transpose(3, 4, 2, 0, 1), FIVE_YEAR_BANDS)
    attainment = tally.attainment.transpose(3, 4, 2, 0, 1)
    return {
        "areas": np.stack([areas[name] for name in LAYOUTS["areas"].measures]),
        "area_ages": (tally.areas[..., 0] + tally.areas[..., 1]).transpose(1, 2, 0),
        "ages": np.stack([run.people.counts, births]),
        "attributes": np.concatenate(
            [joint.sum(axis=axis) for joint in (banded, attainment) for axis in (1, 0)]
        ),
    }
