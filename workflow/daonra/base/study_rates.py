"""The published rates of study, which the base population and the education event share."""

from collections.abc import Iterator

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
        self, studying: np.ndarray, targets: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Follow cohorts from 17, with as many going back to education as gives each age its share `studying`.

        For each age from 18: the students by target × level held × course × years to go after the next, and the
        chance of going back for someone who was not a student a year before.
        """
        level, years, groups = np.arange(LEVELS), self.years[:LEVELS], studying.shape[:-1]
        now, outside = (
            np.zeros((*groups, LEVELS, LEVELS, LEVELS, years.max())),
            np.zeros((*groups, LEVELS, LEVELS)),
        )
        at_school = studying[..., ADULT_AGE - 1, None]
        now[..., Education.LS, Education.US, 0], outside[..., Education.LS] = (
            targets * at_school,
            targets * (1 - at_school),
        )
        dropout = np.where(level > Education.US, self.dropout[:LEVELS], 0)
        raised = np.eye(LEVELS)[np.maximum.outer(level, level)]  # held × course → held after graduating
        for age in range(ADULT_AGE, AGES):
            dropouts, staying = now.sum(axis=-1) * dropout, now * (1 - dropout)[:, None]
            graduates = np.einsum("...hc,hcn->...nc", staying[..., 0], raised, optimize=True)
            now = np.concatenate([staying[..., 1:], np.zeros_like(staying[..., :1])], axis=-1)
            going_on = (
                dropouts @ self.after_dropout[:LEVELS, Status.S]
                + graduates @ self.after_graduation[:LEVELS, Status.S]
            )
            going_on *= ~self.target_reached[:LEVELS, :LEVELS]
            free, still = (
                outside.sum(axis=(-2, -1)),
                now.sum(axis=(-4, -3, -2, -1)) + going_on.sum(axis=(-2, -1)),
            )
            places = np.clip(studying[..., age] - still, 0, free)
            keen = normalised(outside * self.keenness[:LEVELS, :LEVELS], axis=(-2, -1))
            back = np.minimum(places[..., None, None] * keen, outside)
            outside += (dropouts + graduates).sum(axis=-1) - going_on - back
            now[..., level, years - 1] += (going_on + back)[..., None] * self.enrolment[:LEVELS]
            yield now, share(places, free)


def parents_level(education: np.ndarray, mothers: np.ndarray, fathers: np.ndarray) -> np.ndarray:
    """The higher level of each child's parents, as a row of `target_chances`."""
    ranks = [
        np.where((rows != NOBODY) & (education[rows] < LEVELS), education[rows].astype(int), -1)
        for rows in (mothers, fathers)
    ]
    return np.maximum(*ranks) % (LEVELS + 1)
