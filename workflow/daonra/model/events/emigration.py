"""Emigration, by region, sex, age and citizenship."""

import numpy as np

from daonra.core.raking import normalised, share
from daonra.engine.parties import PartyChooser
from daonra.harmonise.rates.migration import FLOWS
from daonra.io.bundles import array
from daonra.model.run import Run

# A citizenship's emigrants are at most this many times, and at least this fraction of, the common rate.
WIDEST_WEIGHT = 6.0


class Emigration:
    def __init__(self, run: Run) -> None:
        self._chooser = PartyChooser(run, "emigrate")
        shares = array(run.bundles["lifecourse"]["migrant_citizenship"], "share")
        self._citizenship = shares[FLOWS.index("emigrants")].mean(axis=0)

    def __call__(self, run: Run) -> None:
        expected = run.demography.emigrants(run.year, run.real_counts()) * run.scale
        total = int(expected.sum() + np.clip(run.offset("emigrants"), 1e-6, 1 - 1e-6))
        weights = self._citizenship_weights(run, expected.sum(axis=0))
        parties = self._chooser.choose(
            run, expected, run.places.departure_weights, (run.people.citizenship, weights), total
        )
        run.remove(parties.rows, "emigrants")

    def _citizenship_weights(self, run: Run, leaving: np.ndarray) -> np.ndarray:
        """Weights within each sex and age that give each citizenship its published share of emigrants."""
        residents = run.tally.ages.sum(axis=(2, 3))[:, :-1]  # a year younger than they now are
        weights = np.ones(len(self._citizenship))
        for _ in range(8):
            mix = normalised(residents * weights, axis=2)
            shares = normalised((mix * leaving[:, 1:, None]).sum(axis=(0, 1)))
            weights = np.clip(weights * share(self._citizenship, shares), 1 / WIDEST_WEIGHT, WIDEST_WEIGHT)
        return weights
