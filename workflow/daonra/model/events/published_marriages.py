"""Marriages by the published method (SEMIPro, sections 3.2 and 3.9), for runs that do not follow households.

Weddings are a fixed share of the population. Anyone who is not married may wed, at the published ages, and
chooses among those of their region who are alike in age and education.
"""

import numpy as np

from daonra.core.categories import Marital, Sex
from daonra.core.raking import share
from daonra.engine.lookup import By
from daonra.io.bundles import array
from daonra.model.events.marriages import Marriages, marry, weddings_per_person
from daonra.model.events.unions import related
from daonra.model.run import Run

CANDIDATES_FOR_EACH = 3  # of the same sex, to choose among


class PublishedMarriages:
    columns = Marriages.columns

    def __init__(self, run: Run) -> None:
        self.rate, self.same_sex_share = (
            weddings_per_person(run),
            run.rates.value["same_sex_share_of_marriages"],
        )
        # Each is by sex and age, and adds up to 1 for a sex.
        self.ages, self.same_sex_ages = array(run.bundles["lifecourse"]["marriage_ages"], "share")

    def __call__(self, run: Run) -> None:
        weddings = self.rate * run.people.counts.sum()
        by_status = np.roll(
            run.last_year.by("marital_status", "sex", "age"), 1, axis=2
        )  # at the ages they now are
        unmarried = by_status.sum(axis=0) - by_status[Marital.MAR]

        free = ~run.who(marital_status=Marital.MAR)
        brides = weddings * (1 - self.same_sex_share) * self.ages[Sex.F]
        brides = run.choose_quota("bride", By(brides, "age"), among=free & run.who(sex=Sex.F))
        as_many, keenness = (
            By(run.count("region", among=brides), "region"),
            share(self.ages, unmarried)[Sex.M],
        )
        grooms = run.choose_quota("groom", as_many, free & run.who(sex=Sex.M), [By(keenness, "age")])
        marry_unless_related(
            run, *run.match("husband", brides, grooms, ["region"], run.rates.value["partner_age_gap"])
        )

        free = ~run.who(marital_status=Marital.MAR)
        seekers = weddings * self.same_sex_share * self.same_sex_ages / len(Sex)
        seekers = run.choose_quota("same sex", By(seekers, "sex", "age"), among=free)
        free[seekers] = False
        enough = By(CANDIDATES_FOR_EACH * run.count("region", "sex", among=seekers), "region", "sex")
        keenness = share(self.same_sex_ages, unmarried)
        candidates = run.choose_quota("same-sex candidate", enough, free, [By(keenness, "sex", "age")])
        marry_unless_related(run, *run.match("same-sex spouse", seekers, candidates, ["region", "sex"]))


def marry_unless_related(run: Run, first: np.ndarray, second: np.ndarray) -> None:
    """Spouses stay where they live."""
    allowed = ~related(run, first, second)
    marry(run, first[allowed], second[allowed])
