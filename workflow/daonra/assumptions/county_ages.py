"""The ages of those who change county: what gives each county the net migration of its censuses' cohorts.

Flows between counties have no ages by destination, so alone they would give every county the same ages.
The manual has the equations, under "Counties' ages".
"""

import numpy as np

from daonra.config.scenario import Moves
from daonra.core.categories import ADULT_AGE, AGES
from daonra.core.geography import REGION_OF_COUNTY, by_region
from daonra.core.raking import normalised, share
from daonra.io.bundles import Tables, array

YOUNG_ADULTS = slice(ADULT_AGE, 45)
MOST_LEAVING = 0.5  # of a county's people of one sex and age, in a year
ROUNDS = 8


class CountyAges:
    def __init__(self, rates: Tables, settings: Moves, base_year: int) -> None:
        known = rates["net_migration"].query(f"census <= {base_year}")
        self._settings, self._base_year = settings, base_year
        self.applies = settings.age_profiles == "fitted" and settings.young_adults > 0 and not known.empty
        if self.applies:
            mean = array(known, "rate").mean(axis=0)
            self._rates = np.expm1(np.pad(mean, [(0, 0), (0, 0), (1, AGES - 1 - mean.shape[-1])]))

    def movers(
        self, year: int, people: np.ndarray, leavers: np.ndarray, arrivals: np.ndarray, abroad: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Leavers and arrivals in place of those of the flows, given the net migration from `abroad`.

        All are by county, sex and age. Each county's total net migration stays as it was, and so do the State's ages.
        """
        net = arrivals - leavers
        gap = np.where(people > 0, people * self._rates - net - abroad, 0)
        of_state = normalised(people, axis=0)
        gap -= gap.sum(axis=0) * of_state

        between_regions = self._between_regions(year)
        gap -= (1 - between_regions) * people * share(by_region(gap), by_region(people))[REGION_OF_COUNTY]

        mobility = np.sqrt(share(leavers.sum(axis=0), people.sum(axis=0)))
        of_county = normalised(people * mobility * between_regions, axis=(1, 2))
        for _ in range(ROUNDS):
            gap -= gap.sum(axis=(1, 2), keepdims=True) * of_county
            gap -= gap.sum(axis=0) * of_state

        # Arrivals are multiplied by the factor by which leavers are divided, so neither is ever negative.
        net += self._settings.young_adults * gap
        leaving = (np.sqrt(net**2 + 4 * leavers * arrivals) - net) / 2
        arriving = normalised((leaving + net).clip(min=0), axis=0)
        leaving = leaving.clip(0, np.maximum(leavers, MOST_LEAVING * people))
        return leaving, arriving * leaving.sum(axis=0)

    def _between_regions(self, year: int) -> np.ndarray:
        """By age, how far the cohorts still count between regions. Within a region they always do."""
        weight = np.full(AGES, max(1 - (year - self._base_year) / self._settings.convergence_years, 0.0))
        weight[YOUNG_ADULTS] = 1
        return weight
