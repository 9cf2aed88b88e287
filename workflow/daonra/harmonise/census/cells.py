"""The table that synthesis fits: its axes, and which of its cells can hold anyone."""

from functools import cache

import numpy as np

from daonra.core.ages import FIVE_YEAR_BANDS, band_of_age, by_band
from daonra.core.categories import Citizenship, Education, Marital, Sex, Status, codes
from daonra.core.who_can_exist import broken_rules

# The first age of each class. Single years from 15 to 24, where the limits of what is possible lie.
CLASS_STARTS = np.array([0, 1, 5, 10, *range(15, 25), *range(25, 90, 5)])
BAND_STARTS = np.array(FIVE_YEAR_BANDS)
SAPS_STARTS = (*range(20), *range(20, 90, 5))

CATEGORIES = {
    "sex": codes(Sex),
    "age": [str(age) for age in CLASS_STARTS],
    "education": codes(Education),
    "economic_status": codes(Status),
    "marital_status": codes(Marital),
    "citizenship": codes(Citizenship),
    "recent_immigrant": ["no", "yes"],
}
AXES = tuple(CATEGORIES)
SHAPE = tuple(len(labels) for labels in CATEGORIES.values())
# The axes of each census margin. The SAPS give citizenship and last year's residence for both sexes together.
MARGIN_AXES = {
    "age": (0, 1),
    "education": (0, 2),
    "economic_status": (0, 3),
    "marital_status": (0, 4),
    "citizenship": (5,),
    "recent_immigrant": (6,),
}
EMPTY_CELL = 1e-4  # the weight of a possible combination that the seed lacks


CLASS_OF_AGE = band_of_age(CLASS_STARTS.tolist())
BAND_OF_AGE = band_of_age(FIVE_YEAR_BANDS)
BAND_OF_CLASS = BAND_OF_AGE[CLASS_STARTS]


def by_class(ages: np.ndarray) -> np.ndarray:
    """Add up the last axis, single years of age, into age classes."""
    return by_band(ages, CLASS_STARTS.tolist())


@cache
def possible_cells() -> np.ndarray:
    """Which combinations can exist. As in the census, children and students have no level of education."""
    _, age_class, education, status, marital, _, immigrant = np.indices(SHAPE, sparse=True)
    age = CLASS_STARTS[age_class]
    people = {"age": age, "education": education, "economic_status": status, "marital_status": marital}
    possible = ((education == Education.NA) == np.isin(status, [Status.NA, Status.S])) & (immigrant <= age)
    for broken in broken_rules(people).values():
        possible = possible & ~broken
    return np.broadcast_to(possible, SHAPE)


def with_empty_cells(counts: np.ndarray) -> np.ndarray:
    """A seed in which everything possible has some weight, and nothing else has any."""
    return np.where(possible_cells(), np.maximum(counts, EMPTY_CELL), 0.0)
