"""Immigration: each newcomer copies a donor who had just arrived in the base year."""

import numpy as np

from daonra.core.categories import ADULT_AGE, AGES, NOBODY, Marital, Sex
from daonra.core.rounding import round_systematically
from daonra.engine.families import take_into_care
from daonra.engine.matching import HUSBANDS_OLDER_BY, match_partners
from daonra.engine.sampling import evened_out
from daonra.engine.streams import pick, uniforms
from daonra.harmonise.rates.migration import FLOWS
from daonra.io.bundles import array
from daonra.model.donors import Donors
from daonra.model.places import Arrival, stage_of
from daonra.model.run import Run

# Assumptions about who arrives with whom.
FURTHEST_MATCH = 10
MOTHERS_OLDER_BY = (22, 40)
UNMARRIED_WHO_MAY_BE_MOTHERS = 0.3
YOUNGEST_GAP = 16


class Immigration:
    def __init__(self, run: Run) -> None:
        shares = array(run.bundles["lifecourse"]["migrant_citizenship"], "share")[FLOWS.index("immigrants")]
        self._donors = Donors(run.people, run.year, shares, run.demography.migration.immigrant_ages)

    def __call__(self, run: Run) -> None:
        expected = run.demography.immigrants(run.year) * run.scale
        offset = np.clip(run.offset("immigrants"), 1e-6, 1 - 1e-6)
        counts = round_systematically(expected.sum(axis=0), offset).ravel()
        cell = np.repeat(np.arange(len(counts)), counts)
        if not len(cell):
            return
        sex, age = np.divmod(cell, AGES)
        key = run.people.keys("immigrants", sex, age)
        new = {"key": key, "sex": sex, "age": age}
        draws = (uniforms(run.salt(name), key) for name in ("immigrant citizenship", "donor"))
        new |= self._donors.copy(sex, age, run.year, *draws)

        spouse, mother = (
            _relatives(run, new) if run.scenario.families.together else np.full((2, len(key)), NOBODY)
        )
        position = np.arange(len(key))
        head = np.where(
            mother != NOBODY, mother, np.where((spouse != NOBODY) & (sex == Sex.M), spouse, position)
        )
        father = np.where(mother != NOBODY, spouse[mother], NOBODY)
        for name, link in {"spouse": spouse, "mother": mother, "father": father}.items():
            new[name] = np.where(link != NOBODY, link + run.people.size, NOBODY)
        new["area"] = _areas(run, new, head, expected.sum(axis=(1, 2)))
        new["recent_immigrant"] = new["immigrant_generation"] = np.ones(len(key), np.uint8)
        rows = run.add(new, "immigrants")
        take_into_care(run.people, rows[mother != NOBODY])


def _relatives(run: Run, new: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Each newcomer's spouse and mother among the others. The unmatched married have a spouse abroad."""
    key, age, rank = new["key"], new["age"], new["education"]
    married, woman = new["marital_status"] == Marital.MAR, new["sex"] == Sex.F
    spouse, mother = np.full((2, len(key)), NOBODY)
    citizenship = new["citizenship"]

    wives, husbands = np.flatnonzero(married & woman), np.flatnonzero(married & ~woman)
    match = match_partners(
        citizenship[wives], age[wives], rank[wives], key[wives], citizenship[husbands], age[husbands], rank[husbands],
        run.salt("immigrant couple"), HUSBANDS_OLDER_BY, FURTHEST_MATCH,
    )  # fmt: skip
    wives, husbands = wives[match >= 0], husbands[match[match >= 0]]
    spouse[wives], spouse[husbands] = husbands, wives

    children = np.flatnonzero(age < ADULT_AGE)
    willing = married | (uniforms(run.salt("immigrant mother"), key) < UNMARRIED_WHO_MAY_BE_MOTHERS)
    places = np.repeat(np.flatnonzero(woman & willing & (age >= ADULT_AGE)), 2)  # room for two children each
    gap = np.interp(uniforms(run.salt("mother's age"), key[children]), [0, 1], MOTHERS_OLDER_BY)
    match = match_partners(
        citizenship[children], age[children], 0 * children, key[children], citizenship[places], age[places], 0 * places,
        run.salt("immigrant child"), gap, MOTHERS_OLDER_BY[0] - YOUNGEST_GAP,
    )  # fmt: skip
    mother[children[match >= 0]] = places[match[match >= 0]]
    return spouse, mother


def _areas(run: Run, new: dict[str, np.ndarray], head: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Families queue in random order, and each county takes its expected number from the queue."""
    sizes = np.bincount(head, minlength=len(head))
    heads = np.flatnonzero(sizes)
    draws = uniforms(run.salt("immigrant county"), new["key"][heads])
    counties = pick(expected[None], 0 * heads, evened_out(draws, 0 * heads, sizes[heads]))
    with_children = np.bincount(head, new["age"] < ADULT_AGE, len(head))[heads] > 0
    draws = uniforms(run.salt("immigrant area"), new["key"][heads])
    areas = np.empty(len(head), np.uint16)
    areas[heads] = run.places.destinations(
        Arrival.ABROAD, counties, stage_of(new["age"][heads], with_children), sizes[heads], draws
    )
    return areas[head]
