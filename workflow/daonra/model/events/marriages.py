"""Marriages between people of one region who are alike in age and education."""

import numpy as np

from daonra.core.categories import NOBODY, Marital, Sex
from daonra.core.geography import REGION_OF_COUNTY, REGIONS
from daonra.core.raking import share
from daonra.engine.matching import HUSBANDS_OLDER_BY, match_partners
from daonra.engine.sampling import sample, take_first
from daonra.engine.streams import uniforms
from daonra.io.bundles import array, named
from daonra.model.run import Run

FEWEST_CANDIDATES = 100
OVERSAMPLE = 1.3  # so that every region has grooms enough for its brides


class Marriages:
    def __init__(self, run: Run) -> None:
        figures = named(run.bundles["lifecourse"]["parameters"])
        self._rate = figures["marriages_per_1000_population"] / 1000
        self._same_sex = figures["same_sex_share_of_marriages"]
        kinds = np.array([1 - self._same_sex, self._same_sex])
        self._spouses = array(run.bundles["lifecourse"]["marriage_ages"], "share") * kinds[:, None, None]

    def __call__(self, run: Run) -> None:
        people = run.people
        weddings = self._rate * people.counts.sum()
        last_year = run.tally.ages.sum(axis=(2, 4))
        unmarried = np.roll(last_year.sum(axis=2) - last_year[..., Marital.MAR], 1, axis=1)
        # In a small population, more same-sex candidates are needed for each to find one in their region.
        same_sex = self._spouses[1] * max(1, FEWEST_CANDIDATES / max(weddings * self._same_sex, 1))
        spouses = self._spouses[0] + same_sex
        chance, free = (
            OVERSAMPLE * weddings * share(spouses, unmarried),
            np.arange(len(Marital)) != Marital.MAR,
        )
        found = sample(people, run.salt("marriage"), chance, code_weights=(people.marital_status, free))
        rows, priority, sex = found["row"], found["priority"], found["sex"].copy()
        region = REGION_OF_COUNTY[people.county_of_area][found["area"]]
        draws = uniforms(run.salt("same sex"), found["key"].copy())
        same = draws < share(same_sex, spouses)[sex, found["age"]]

        def first(among: np.ndarray, groups: np.ndarray, quotas: np.ndarray) -> np.ndarray:
            return np.flatnonzero(among)[take_first(priority[among], groups[among], quotas)]

        offset = run.offset("weddings")
        brides = first(
            ~same & (sex == Sex.F.value), 0 * sex, np.array([weddings * (1 - self._same_sex) + offset])
        )
        grooms = first(
            ~same & (sex == Sex.M.value), region, np.bincount(region[brides], minlength=len(REGIONS))
        )
        _marry(run, "opposite", rows[brides], region[brides], rows[grooms], region[grooms], HUSBANDS_OLDER_BY)

        group = region * len(Sex) + sex
        seekers = first(same, sex, np.full(len(Sex), weddings * self._same_sex / 2 + offset))
        others = np.setdiff1d(np.flatnonzero(same), seekers)
        _marry(run, "same", rows[seekers], group[seekers], rows[others], group[others], 0)


def _marry(
    run: Run, kind: str, a: np.ndarray, group_a: np.ndarray, b: np.ndarray, group_b: np.ndarray, gap: int
) -> None:
    people = run.people
    match = match_partners(
        group_a, people.age[a], people.education[a], people.key[a], group_b, people.age[b], people.education[b],
        run.salt(f"partner/{kind}"), gap,
    )  # fmt: skip
    a, b = a[match >= 0], b[match[match >= 0]]
    of_a, of_b = people.kin.take(a), people.kin.take(b)
    related = np.zeros(len(a), np.bool_)
    for parent in ("mother", "father"):
        related |= (
            ((of_a[parent] == of_b[parent]) & (of_a[parent] != NOBODY))
            | (of_a[parent] == b)
            | (of_b[parent] == a)
        )
    a, b = a[~related], b[~related]
    people.spouse[a], people.spouse[b] = b, a
    people.marital_status[a] = people.marital_status[b] = Marital.MAR
    run.record("marriages", a)
    if run.scenario.families.together:
        a_moves = run.draws("whose home", a) < 0.5
        run.move_with_children(np.where(a_moves, a, b), people.area[np.where(a_moves, b, a)])
