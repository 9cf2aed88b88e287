"""The published rates of study, which the base population and the education event share."""

import numpy as np

from daonra.core.categories import ADULT_AGE, AGES, LEVELS, NOBODY, Education, Status
from daonra.core.raking import normalised, share
from daonra.io.bundles import Tables, array, named

# An assumption: how much less likely than others those who have reached their lifetime target are to study again.
SATISFIED = 0.25


class StudyRates:
    """Tables by level cover every code of Education, with nothing for NA and NS."""

    def __init__(self, tables: Tables) -> None:
        def padded(values: np.ndarray) -> np.ndarray:
            return np.concatenate(
                [values, np.zeros((len(Education) - LEVELS, *values.shape[1:]), values.dtype)]
            )

        self.value = named(tables["parameters"])
        self.school_entry_age = int(self.value["school_entry_age"])
        self.years = padded(tables["levels"]["duration_years"].to_numpy().astype(np.int16))
        self.dropout = padded(tables["levels"]["annual_dropout_rate"].to_numpy())
        self.enrolment, self.after_dropout, self.after_graduation = (
            padded(array(tables[name], "share"))
            for name in ("enrolment", "dropout_outcomes", "graduate_outcomes")
        )
        self._bands, self._parent_to_child = (
            tables["levels"]["band"].to_numpy(),
            array(tables["parent_to_child"], "share"),
        )
        # Target × level held. Whoever grew up before the base year and is not a student has no target.
        target, held = np.indices((len(Education), len(Education)))
        self.target_reached = target <= held
        self.keenness = np.where(self.target_reached | (target >= LEVELS), SATISFIED, 1)

    def target_chances(self, holders: np.ndarray) -> np.ndarray:
        """Parents' higher level × child's lifetime target. The last row is for a child without parents.

        The parents give the child's band of levels, and within it each level is as likely as it has `holders`.
        """
        bands, holders = self._bands, holders[:LEVELS] + 1e-9
        within_band = holders / np.bincount(bands, holders)[bands]
        return np.vstack([self._parent_to_child[bands][:, bands] * within_band, normalised(holders)])

    def follow_cohort(
        self, studying: np.ndarray, targets: np.ndarray, last_age: int = AGES - 1
    ) -> tuple[np.ndarray, np.ndarray]:
        """Follow a cohort from 17, with as many going back to education as gives each age its share `studying`.

        Returns the students by age × target × level held × course × years to go after the next, and by age the
        chance of going back for someone who was not a student a year before.
        """
        level, years = np.arange(LEVELS), self.years[:LEVELS]
        students, returning = np.zeros((AGES, LEVELS, LEVELS, LEVELS, years.max())), np.zeros(AGES)
        outside, at_school = np.zeros((LEVELS, LEVELS)), studying[ADULT_AGE - 1]
        outside[:, Education.LS] = targets * (1 - at_school)
        students[ADULT_AGE - 1, :, Education.LS, Education.US, 0] = targets * at_school
        dropout = np.where(level > Education.US, self.dropout[:LEVELS], 0)
        higher = np.eye(LEVELS)[np.maximum.outer(level, level)]  # held × course → held after graduating
        for age in range(ADULT_AGE, last_age + 1):
            dropouts = students[age - 1].sum(axis=3) * dropout
            staying = students[age - 1] * (1 - dropout)[:, None]
            students[age, ..., :-1] = staying[..., 1:]
            graduates = np.einsum("thc,hcn->tnc", staying[..., 0], higher)
            going_on = (
                dropouts @ self.after_dropout[:LEVELS, Status.S]
                + graduates @ self.after_graduation[:LEVELS, Status.S]
            )
            going_on *= ~self.target_reached[:LEVELS, :LEVELS]
            places = np.clip(studying[age] - students[age].sum() - going_on.sum(), 0, outside.sum())
            returning[age] = share(places, outside.sum())
            back = np.minimum(places * normalised(outside * self.keenness[:LEVELS, :LEVELS]), outside)
            outside += (dropouts + graduates).sum(axis=2) - going_on - back
            students[age][..., level, years - 1] += (going_on + back)[..., None] * self.enrolment[:LEVELS]
        return students, returning


def parents_level(education: np.ndarray, mothers: np.ndarray, fathers: np.ndarray) -> np.ndarray:
    """The higher level of each child's parents, as a row of `target_chances`."""
    ranks = [
        np.where((rows != NOBODY) & (education[rows] < LEVELS), education[rows].astype(int), -1)
        for rows in (mothers, fathers)
    ]
    return np.maximum(*ranks) % (LEVELS + 1)
