"""Adults who go back to education (SEMIPro, section 3.10.5).

Their chances are set once, as those that would keep students at their census share of each region, sex and age.
They then never change, so they cannot undo what another event does.
"""

import numpy as np
from scipy.optimize import brentq

from daonra.base.study_rates import StudyRates
from daonra.core.ages import band_of_age
from daonra.core.categories import ADULT_AGE, AGES, LEVELS, Status
from daonra.core.geography import by_region
from daonra.core.raking import normalised, share
from daonra.engine.lookup import By
from daonra.harmonise.rates.study import LEARNER_BANDS
from daonra.io.bundles import array
from daonra.model.run import Run

YOUNG, OLDER = slice(ADULT_AGE, LEARNER_BANDS[0]), slice(LEARNER_BANDS[0], 70)
GROUP = ("region", "sex", "age")


class AdultLearners:
    def __init__(self, run: Run, rates: StudyRates) -> None:
        self.keenness = By(rates.keenness, "target_education", "education")
        residents = by_region(run.people.counts)
        studying = share(run.count(*GROUP, among=run.who(economic_status=Status.S)), residents)
        studying[..., OLDER.start :] = 0
        published = array(run.bundles["study"]["adult_students"], "share")
        studying[..., OLDER] = published[..., band_of_age(LEARNER_BANDS)[OLDER]]
        targets = normalised(
            run.count("target_education", among=run.who(age=range(12, ADULT_AGE)))[:LEVELS] + 1e-9
        )

        # The young study in the pattern of the census, at the level that gives the State its share of them.
        weights = normalised(residents[..., YOUNG])
        wanted = run.scenario.study.young_student_share
        wanted = (studying[..., YOUNG] * weights).sum() if wanted is None else wanted

        def follow(level: float, last_age: int) -> tuple[np.ndarray, np.ndarray]:
            shares = studying.copy()
            shares[..., YOUNG] = (shares[..., YOUNG] * level).clip(max=1)
            cohorts = [rates.follow_cohort(each, targets, last_age) for each in shares.reshape(-1, AGES)]
            students = np.reshape([each[YOUNG].sum(axis=(1, 2, 3, 4)) for each, _ in cohorts], weights.shape)
            return (students * weights).sum() - wanted, np.reshape(
                [back for _, back in cohorts], shares.shape
            )

        def excess(level: float) -> np.ndarray:
            return follow(level, YOUNG.stop - 1)[0]

        level = 0 if excess(0) >= 0 else 10 if excess(10) <= 0 else brentq(excess, 0, 10, xtol=0.003)
        self.chances = follow(level, OLDER.stop - 1)[1]

    def choose(self, run: Run, last_years_students: np.ndarray) -> np.ndarray:
        """Those below their lifetime target are the likelier. Nobody leaves and goes back in one year."""
        others = by_region(run.people.counts) - run.count(*GROUP, among=last_years_students)
        return run.choose_quota(
            "return to education", By(self.chances * others, *GROUP), ~last_years_students, [self.keenness]
        )
