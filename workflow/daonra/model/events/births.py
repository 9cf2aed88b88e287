"""Births, by region, age and marital status, with twins and links to parents."""

import numpy as np

from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import AGES, NOBODY, Marital, Sex
from daonra.core.raking import share
from daonra.engine.families import take_into_care
from daonra.engine.sampling import sample
from daonra.engine.tally import married_women
from daonra.harmonise.rates.bundle import FERTILE_BANDS
from daonra.io.bundles import array
from daonra.model.run import Run

# So few younger mothers are married that a rate of their own would be noise.
MARRIAGE_MATTERS_FROM = 25


class Births:
    def __init__(self, run: Run) -> None:
        """How many times likelier a married woman is to give birth: set once, from the base year."""
        women = by_band(run.tally.ages[Sex.F].sum(axis=(1, 3)).T, (*FERTILE_BANDS, 50))[:, :-1]
        married = share(women[Marital.MAR], women.sum(axis=0))
        births = array(run.bundles["lifecourse"]["births_within_marriage"], "share")
        ratio = np.clip(share(births * (1 - married), (1 - births) * married), 0.05, 20)
        self._married_ratio = np.where(
            np.arange(AGES) >= MARRIAGE_MATTERS_FROM, ratio[band_of_age(FERTILE_BANDS)], 1
        )

    def __call__(self, run: Run) -> None:
        people = run.people
        mothers = self._mothers(run)
        twins = mothers[run.draws("twins", mothers) < run.scenario.fertility.twin_share]
        draws = np.concatenate([run.draws("child's sex", mothers), run.draws("twin's sex", twins)])
        sex = draws >= run.demography.birth_shares[Sex.F]
        order = np.argsort(sex, kind="stable")
        mothers = np.concatenate([mothers, twins])[order]
        fathers = people.spouse[mothers]
        generation = people.immigrant_generation
        to_immigrant = (generation[mothers] == 1) | ((fathers != NOBODY) & (generation[fathers] == 1))
        np.add.at(run.births_by_age, (people.county(mothers), people.age[mothers] - 1), 1)
        newborn = {
            "sex": sex[order],
            "area": people.area[mothers],
            "mother": mothers,
            "father": fathers,
        }
        rows = run.add(newborn | {"immigrant_generation": 2 * to_immigrant}, "births")
        take_into_care(people, rows)
        dying = run.demography.infant_death_chances(run.year)[people.sex[rows]]
        run.remove(rows[run.draws("infant death", rows) < dying], "deaths")

    def _mothers(self, run: Run) -> np.ndarray:
        people = run.people
        births = run.demography.births(run.year, run.tally.by_county() / run.scale) * run.scale
        a_year_older = np.roll(births, 1, axis=1)
        maternities = a_year_older / (1 + run.scenario.fertility.twin_share)
        ages = np.flatnonzero(maternities.any(axis=0))
        married = married_women(people, range(ages.min(initial=AGES), ages.max(initial=0) + 1))
        ratio = self._married_ratio
        unmarried_chance = share(maternities, people.counts[:, Sex.F] + (ratio - 1) * married)
        higher = np.maximum(ratio, 1)
        chance = np.zeros(people.counts.shape)
        chance[:, Sex.F] = unmarried_chance * higher
        found = sample(people, run.salt("birth"), chance)
        rows, age = found["row"].astype(np.int64), found["age"]
        own = np.where(people.marital_status[rows] == Marital.MAR.value, ratio[age], 1)
        return rows[found["priority"] * higher[age] < own]
