"""The default method: fit the seed to each area's margins, then make whole people of the weights."""

import logging

import numpy as np

from daonra.config.synthesis import Synthesis
from daonra.core.categories import Marital
from daonra.harmonise.census.cells import AXES, SHAPE
from daonra.harmonise.census.margins import Margins
from daonra.io.bundles import Tables
from daonra.io.person_files import Columns
from daonra.synthesis.allocation import allocate
from daonra.synthesis.attributes import age_leanings, single_ages
from daonra.synthesis.ipf import AreaFitter
from daonra.synthesis.mipfp import MipfpFitter
from daonra.synthesis.whole_people import exact, truncate_replicate_sample

log = logging.getLogger(__name__)


def seed_table(seed: Tables) -> np.ndarray:
    """The IPF seed in the bundle `seed`."""
    return seed["cells"]["weight"].to_numpy().reshape(SHAPE)


class ByIpf:
    def __init__(self, margins: Margins, seed: Tables, settings: Synthesis) -> None:
        self._margins, self._settings = margins, settings
        fitter = AreaFitter if settings.engine == "native" else MipfpFitter
        self._fitter = fitter(seed_table(seed), settings.tolerance, settings.max_iterations)
        self._leanings = age_leanings(seed_table(seed))
        self._sizes = np.array(seed["household_sizes"]["weight"]).reshape(SHAPE[1] * len(Marital), -1)
        self._categories = np.indices(SHAPE, np.uint8).reshape(len(SHAPE), -1)

    def people(self, area: int, rng: np.random.Generator) -> Columns:
        margins, targets = self._margins, self._margins.to_fit(area)
        fit = self._fitter.fit(targets)
        if fit.residual > self._settings.tolerance:
            log.info("Area %s: IPF stopped %.3g people from a margin.", margins.area_ids[area], fit.residual)
        make_whole = exact if self._settings.integerisation == "exact" else truncate_replicate_sample
        cells = make_whole(fit.table, targets, rng)
        people = dict(zip(AXES, self._categories.take(cells, axis=1), strict=True))
        kinds = people["age"].astype(np.int64) * len(Marital) + people["marital_status"]
        sizes = margins.tables["household_size"][area, 0].copy()
        # Only where the integerisation is not exact can too few be old enough to live alone.
        excess = max(sizes[0] - np.count_nonzero(self._sizes[kinds, 0]), 0)
        sizes[:2] += [-excess, excess]
        people["household_size"] = allocate(kinds, self._sizes, sizes, rng)
        people["age"] = single_ages(cells, self._leanings, margins.ages[area], rng)
        return people
