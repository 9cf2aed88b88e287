"""Marriages (SEMIPro, section 3.9), which unlike the paper's are of couples who already live together.

In years whose weddings the CSO has counted, the chances by age are set to give the rate of weddings, in step
with those counts and at the published ages. They then stay as they last were.
"""

from typing import ClassVar

import numpy as np

from daonra.core.ages import by_band
from daonra.core.categories import ADULT_AGE, Arrangement, Marital, Sex
from daonra.core.raking import share
from daonra.engine.columns import Column
from daonra.engine.lookup import By
from daonra.harmonise.rates.lifecourse import COUPLE_TYPES
from daonra.io.bundles import array
from daonra.model.run import Run

TO_CALENDAR_YEAR = 2 / 3  # a year to April is mostly the calendar year before
BANDS = (0, ADULT_AGE, *range(20, 65, 5))


class Marriages:
    columns: ClassVar = {"marital_status": Column(Marital, default=Marital.SGL, from_donor=True)}

    def __init__(self, run: Run) -> None:
        self.chance: np.ndarray | None = None

    def __call__(self, run: Run) -> None:
        cohabiting = run.who(arrangement=Arrangement.COHABITING)
        if self.chance is None or run.year <= run.bundles["households"]["marriages"]["year"].max() + 1:
            self.chance = share(
                published_weddings(run), run.count(BANDS, among=deciding(run, np.flatnonzero(cohabiting)))
            )
        first = deciding(run, run.choose("marriage", By(self.chance, BANDS), cohabiting))
        marry(run, first, run.people.partner[first])


def deciding(run: Run, cohabitants: np.ndarray) -> np.ndarray:
    """One for each couple who are both free to marry: the woman, or the first of two women or two men."""
    people, partners = run.people, run.people.partner[cohabitants]
    sex, partners_sex = people.sex[cohabitants], people.sex[partners]
    decides = np.where(sex == partners_sex, cohabitants < partners, sex == Sex.F)
    free = (people.marital_status[cohabitants] != Marital.MAR) & (
        people.marital_status[partners] != Marital.MAR
    )
    return cohabitants[decides & free]


def published_weddings(run: Run) -> np.ndarray:
    """This year's, by the bride's band of ages."""
    published = run.bundles["households"]["marriages"]
    against_latest = published["marriages"] / published["marriages"].iloc[-1]
    trend = np.interp(run.year - TO_CALENDAR_YEAR, published["year"], against_latest)
    ages = by_band(
        array(run.bundles["lifecourse"]["marriage_ages"], "share")[COUPLE_TYPES.index("opposite"), Sex.F],
        BANDS,
    )
    return weddings_per_person(run) * trend * run.people.counts.sum() * ages


def weddings_per_person(run: Run) -> float:
    given = run.scenario.households.marriages_per_1000
    return (run.rates.value["marriages_per_1000_population"] if given is None else given) / 1000


def marry(run: Run, first: np.ndarray, second: np.ndarray) -> None:
    people = run.people
    people.spouse[first], people.spouse[second] = second, first
    people.marital_status[first] = people.marital_status[second] = Marital.MAR
    run.households.refresh(first)  # a spouse who lives elsewhere keeps their arrangement
    run.record("marriages", first)
