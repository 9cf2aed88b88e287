"""Births (SEMIPro, section 3.8).

Their number by county and mother's age is the cohort model's. Mothers are drawn to match, and from 25 a married
woman is the likelier. A newborn is Irish, lives with its mother, and has her spouse as its other parent.
"""

import numpy as np

from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import AGES, NOBODY, Marital, Sex
from daonra.core.raking import share
from daonra.engine.lookup import By
from daonra.harmonise.rates.bundle import FERTILE_BANDS
from daonra.io.bundles import array
from daonra.model.run import Run

# So few younger mothers are married that a rate of their own would be noise.
MARRIAGE_MATTERS_FROM = 25


class Births:
    def __init__(self, run: Run) -> None:
        """How many times likelier a married woman is to give birth: set once, from the base year."""
        women = by_band(run.last_year.by("sex", "marital_status", "age")[Sex.F], (*FERTILE_BANDS, 50))[:, :-1]
        married = share(women[Marital.MAR], women.sum(axis=0))
        within_marriage = array(run.bundles["lifecourse"]["births_within_marriage"], "share")
        odds_ratio = within_marriage * (1 - married) / np.maximum((1 - within_marriage) * married, 1e-9)
        self.readiness = np.ones((len(Marital), AGES))
        by_age = odds_ratio.clip(1e-4, 1e4)[band_of_age(FERTILE_BANDS)]
        self.readiness[Marital.MAR, MARRIAGE_MATTERS_FROM:] = by_age[MARRIAGE_MATTERS_FROM:]

    def __call__(self, run: Run) -> None:
        twin_share = run.scenario.fertility.twin_share
        last_april = run.last_year.by("county", "sex", "age") / run.scale
        births = run.demography.births(run.year, last_april) * run.scale
        maternities = np.roll(births, 1, axis=1) / (1 + twin_share)  # the women have since had a birthday
        readiness = By(self.readiness, "marital_status", "age")
        mothers = run.choose_quota("birth", By(maternities, "county", "age"), run.who(sex=Sex.F), [readiness])
        with_twins = mothers[run.draws("twins", mothers) < twin_share]

        sexes = run.demography.birth_shares
        sex = np.append(run.pick("child's sex", mothers, sexes), run.pick("twin's sex", with_twins, sexes))
        babies = add_babies(run, np.append(mothers, with_twins), sex)

        dying = run.demography.infant_death_chances(run.year)[run.people.sex[babies]]
        run.remove(babies[run.draws("infant death", babies) < dying], "deaths")


def add_babies(run: Run, mothers: np.ndarray, sex: np.ndarray) -> np.ndarray:
    people = run.people
    fathers, generation = people.spouse[mothers], people.immigrant_generation
    to_immigrant = (generation[mothers] == 1) | ((fathers != NOBODY) & (generation[fathers] == 1))
    babies = {
        name: getattr(people, name)[mothers] for name, column in people.columns.items() if column.from_mother
    }
    babies |= {"sex": sex, "area": people.area[mothers], "mother": mothers, "father": fathers}
    run.births_by_age += np.roll(run.count("county", "age", among=mothers), -1, axis=1)
    return run.add(babies | {"immigrant_generation": np.where(to_immigrant, 2, 0)}, "births")
