"""Emigration (SEMIPro, section 3.7).

The State's total is the scenario's, and the numbers by county, sex and age are the cohort model's. A family leaves
with its household, and other adults alone. Each citizenship has its published share of those who go.
"""

import numpy as np

from daonra.core.raking import rake_within
from daonra.engine.lookup import By
from daonra.harmonise.rates.migration import FLOWS
from daonra.io.bundles import array
from daonra.model.run import Run

# A citizenship's emigrants are at most this many times as likely to leave as others, or as unlikely.
WIDEST_WEIGHT = 6.0


def emigration(run: Run) -> None:
    expected = run.demography.emigrants(run.year, run.survivors) * run.scale
    weight = [*run.leaving_the_county(), By(citizenship_weights(run, expected), "citizenship")]
    leavers = run.choose_movers(
        "emigrate", expected, weight, total=int(run.rounded("emigrants", expected.sum()))
    )
    run.remove(leavers.rows, "emigrants")


def citizenship_weights(run: Run, expected: np.ndarray) -> np.ndarray:
    """How much likelier each citizenship is to leave than others of the same sex and age."""
    published = array(run.bundles["lifecourse"]["migrant_citizenship"], "share")[
        FLOWS.index("emigrants")
    ].mean(axis=0)
    residents = np.roll(run.last_year.by("sex", "age", "citizenship"), 1, axis=1)  # at the ages they now are
    leaving = expected.sum(axis=0) * residents.any(axis=2)
    targets = [((0, 1), leaving), ((2,), published * leaving.sum())]
    return rake_within(residents, targets, "emigrants' citizenship", rounds=8, widest=WIDEST_WEIGHT)[1]
