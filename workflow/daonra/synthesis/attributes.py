"""What people get after the main fit: a single year of age, a household size and the further attributes."""

import math

import numpy as np

from daonra.core.categories import AGES, Sex
from daonra.core.raking import margin, normalised
from daonra.core.rounding import apportion
from daonra.harmonise.census.cells import CLASS_STARTS, SHAPE, by_class
from daonra.harmonise.census.margins import Further
from daonra.io.person_files import Columns
from daonra.synthesis.allocation import allocate

BAND_SPREAD = np.sqrt(2)  # the standard deviation of age within a five-year band


def age_leanings(seed: np.ndarray) -> np.ndarray:
    """For each cell, how far its people lean to the old end of their band, in standard deviations.

    The widowed and the retired grow more common from band to band, so they do within a band too.
    """
    leanings = np.zeros(SHAPE)
    for axis in range(2, len(SHAPE)):
        common = np.log(normalised(margin(seed, (0, 1, axis)), axis=-1) + 1e-3)
        slope = np.gradient(common, (CLASS_STARTS + np.append(CLASS_STARTS[1:], 95)) / 2, axis=1)
        leanings += np.expand_dims(slope, [other for other in range(2, len(SHAPE)) if other != axis])
    return BAND_SPREAD * leanings.ravel()


def single_ages(
    cells: np.ndarray, leanings: np.ndarray, ages: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Share out the area's single years (sex × age) within each age class. `cells` are in order of class."""
    group = cells // math.prod(SHAPE[2:])
    order = np.argsort(group * 1000.0 + leanings[cells] + rng.standard_normal(len(cells)))
    have, want = np.bincount(group, minlength=math.prod(SHAPE[:2])), by_class(ages).ravel()
    rank = np.arange(len(cells)) - (np.cumsum(have) - have)[group]
    # The two counts are equal unless the integerisation was not exact.
    place = (np.cumsum(want) - want)[group] + (2 * rank + 1) * want[group] // (2 * have[group])
    years = np.empty(len(cells), np.uint8)
    years[order] = np.repeat(np.tile(np.arange(AGES), len(Sex)), ages.ravel())[place]
    return years


def further_attribute(
    people: Columns, attribute: Further, totals: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """A category for those whom the table counts, by sex and status. The rest get the code after the last."""
    status = people["economic_status"]
    chosen = np.full(len(status), len(attribute.labels), np.uint8)
    counted = attribute.counts(people["age"], status)
    weights = attribute.open_to.astype(float)
    for sex, wanted in enumerate(totals):
        who = counted if len(totals) == 1 else counted & (people["sex"] == sex)
        kinds = status[who].astype(np.int64)
        chosen[who] = allocate(kinds, weights, _within_reach(wanted, attribute.open_to, kinds), rng)
    return chosen


def _within_reach(totals: np.ndarray, open_to: np.ndarray, statuses: np.ndarray) -> np.ndarray:
    """The totals, or the nearest to them that these people can meet."""
    room = np.bincount(statuses, minlength=len(open_to)) @ open_to
    if totals.sum() != len(statuses):
        totals = apportion(totals if totals.any() else room == len(statuses), len(statuses))
    if (totals > room).any():
        totals, free = np.minimum(totals, room), room == len(statuses)
        totals[free] = apportion(totals[free], len(statuses) - totals[~free].sum())
    return totals
