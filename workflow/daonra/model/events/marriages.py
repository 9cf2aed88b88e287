"""Marriages (SEMIPro, section 3.9), of couples who live together or have just begun to.

While weddings are published, the chances by age are set to give their number, at the published ages. They then stay
as they last were.
"""

from typing import ClassVar

import numpy as np

from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import ADULT_AGE, Arrangement, Marital, Sex
from daonra.core.raking import share
from daonra.engine.columns import Column
from daonra.io.bundles import array
from daonra.model.events.published_marriages import PublishedMarriages, weddings_per_person
from daonra.model.run import Run

TO_CALENDAR_YEAR = 2 / 3  # a year to April is mostly the calendar year before
BANDS = (0, ADULT_AGE, *range(20, 65, 5))


class Marriages:
    columns: ClassVar = {"marital_status": Column(Marital, default=Marital.SGL, from_donor=True)}

    def __init__(self, run: Run) -> None:
        self.published = None if run.scenario.families.together else PublishedMarriages(run)
        self.chance: np.ndarray | None = None

    def __call__(self, run: Run) -> None:
        if self.published:
            return self.published(run)
        people = run.people
        first = run.find(arrangement=Arrangement.COHABITING)
        second = people.partner[first]
        # The woman's draw decides for the couple; of two women or two men, the first's.
        decides = np.where(
            people.sex[first] == people.sex[second], first < second, people.sex[first] == Sex.F
        )
        first = first[
            decides
            & (people.marital_status[first] != Marital.MAR)
            & (people.marital_status[second] != Marital.MAR)
        ]
        published = run.bundles["households"]["marriages"]
        if self.chance is None or run.year <= published["year"].max() + 1:
            ages = by_band(array(run.bundles["lifecourse"]["marriage_ages"], "share")[0, Sex.F], BANDS)
            trend = np.interp(
                run.year - TO_CALENDAR_YEAR,
                published["year"],
                published["marriages"] / published["marriages"].iloc[-1],
            )
            weddings = weddings_per_person(run) * trend * people.counts.sum() * ages
            self.chance = share(weddings, run.count(BANDS, among=first))[band_of_age(BANDS)]
        first = first[run.draws("marriage", first) < self.chance[people.age[first]]]
        second = people.partner[first]
        people.spouse[first], people.spouse[second] = second, first
        people.marital_status[first] = people.marital_status[second] = Marital.MAR
        run.make_partners(first, second)
        run.record("marriages", first)
