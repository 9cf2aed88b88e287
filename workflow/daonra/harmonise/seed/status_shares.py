"""The economic status of people who are not students, by sex, age, citizenship and education."""

import numpy as np
import pandas as pd

from daonra.core.categories import LEVELS, MAX_AGE, WORKING_AGE, Citizenship, Education, Sex, Status, codes
from daonra.core.raking import normalised
from daonra.core.who_can_exist import YOUNGEST_RETIRED
from daonra.harmonise.census.cells import BAND_STARTS, CLASS_OF_AGE

STATUSES = [Status.W, Status.LAHF, Status.R, Status.UTWSD, Status.OTH, Status.UNE]
STARTS = BAND_STARTS[BAND_STARTS >= WORKING_AGE]
PRIOR_PEOPLE = 10  # a group of this many people counts as much as the coarser group around it


def status_shares(people: np.ndarray, estimate: np.ndarray) -> pd.DataFrame:
    """From people by cell of the fitted table. `estimate` stands in for a sex and age with few of them."""
    counts = _by_group(people)
    result = normalised(_by_group(estimate).sum(axis=(2, 3), keepdims=True), axis=-1)
    for pooled in [(2, 3), (2,), ()]:  # over citizenship and education, over citizenship, and not at all
        result = normalised(counts.sum(axis=pooled, keepdims=True) + PRIOR_PEOPLE * result, axis=-1)
    result[:, STARTS < YOUNGEST_RETIRED, ..., STATUSES.index(Status.R)] = 0
    grid = pd.MultiIndex.from_product(
        [codes(Sex), STARTS, codes(Citizenship), codes(Education)[:LEVELS], [s.name for s in STATUSES]],
        names=["sex", "age_from", "citizenship", "education", "status"],
    ).to_frame(index=False)
    grid.insert(2, "age_to", np.where(grid["age_from"] == STARTS[-1], MAX_AGE, grid["age_from"] + 4))
    return grid.assign(share=normalised(result, axis=-1).ravel())


def _by_group(people: np.ndarray) -> np.ndarray:
    """Sex × age band × citizenship × level × status."""
    by_class = np.einsum("saetmci->sacet", people)[:, :, :, :LEVELS][..., STATUSES]
    return np.add.reduceat(by_class, CLASS_OF_AGE[STARTS], axis=1)
