"""Children's parents: siblings are put together first, and each set then finds a home in its area."""

from enum import IntEnum

import numpy as np

from daonra.base.draws import chances_for, salt, sample, shuffle, weighted, where
from daonra.base.rates import FamilyRates
from daonra.core.categories import ADULT_AGE, AGES, NOBODY, Citizenship, Marital, Sex
from daonra.core.compiled import kernel
from daonra.engine.matching import by_group
from daonra.engine.streams import uniform
from daonra.io.person_files import Columns

YOUNGEST_AT_BIRTH, OLDEST_MOTHER_AT_BIRTH, OLDEST_FATHER_AT_BIRTH = 16, 48, 65
WIDEST_SIBLING_SPAN = 20
# The weight of taking no free home, against 1 for a married couple of the likeliest age. It matters in small
# areas, where the last free home may be a very unlikely one.
NO_HOME = 0.05
FULL_HOME, TRIES = 6, 20  # a home with this many children takes in none from another set


class Home(IntEnum):
    married = 0
    cohabiting = 1
    same_sex = 2
    lone_woman = 3
    lone_man = 4


SIBLING_ROUNDS = 5
OTHER_HOME = 0.0005  # the weight of a couple for a lone parent's children, or the reverse
KINDS = 2 * len(Home)  # each with and without an adult who is not an Irish citizen


def choose_grown_children(people: Columns, single: np.ndarray, rates: FamilyRates) -> np.ndarray:
    """The adults who live with a parent: the State's share of each age, spread as the census's children are."""
    grown = single[people["marital_status"][single] == Marital.SGL]
    weights = rates.smooth("with_parents", grown) + (people["age"][grown] < 20)
    weights[people["citizenship"][grown] != Citizenship.IE] *= rates.value["non_irish_adult_with_parents"]
    weights[(people["sex"][grown] == Sex.M) & (people["age"][grown] >= 20)] *= rates.value["sons_stay_longer"]
    # Few live with their parents where few are old enough to be their parents.
    area, age = people["area_id"], people["age"]
    young, older = (
        np.bincount(area[(age >= first) & (age < stop)], minlength=area.max() + 1) + 1
        for first, stop in ((ADULT_AGE, 35), (45, 70))
    )
    weights *= np.minimum(older / young / (older.sum() / young.sum()), 1)[area[grown]]
    wanted = rates.wanted["children"] - rates.count(where(age < ADULT_AGE))
    chances = chances_for(
        "grown children",
        weights,
        (rates.group(grown), wanted),
        rates.by_published_age("with_parents", grown),
        most=0.98,
    )
    return sample("with parents", grown, chances)


def form_families(
    people: Columns,
    starts: np.ndarray,
    partner: np.ndarray,
    communal: np.ndarray,
    grown: np.ndarray,
    rates: FamilyRates,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows of each person's family head, mother and father. A person in no family is their own head.

    `starts` gives each area's first row, `partner` the partner with whom each lives, and `grown` adult children.
    """
    age, sex = people["age"], people["sex"]
    foreign = people["citizenship"] != Citizenship.IE
    is_child = age < ADULT_AGE
    is_child[grown] = True

    head = np.arange(len(age), dtype=np.int32)
    rows = where(partner != NOBODY)
    mates = partner[rows]
    second = np.where(sex[rows] == sex[mates], rows > mates, sex[rows] == Sex.M)
    head[rows[second]] = mates[second]
    can_head = ~is_child & ~communal
    can_head[rows[second]] = False

    heads, children = where(can_head), where(is_child)
    child_starts = np.searchsorted(children, starts)
    bucket = foreign[children] * np.int32(AGES) + age[children]
    gaps = rates.sibling_gaps / rates.sibling_gaps.sum()
    families = np.sum(
        [rates.wanted[name] for name in ("couples_with_children", "lone_mothers", "lone_fathers")], axis=0
    )
    closeness = np.ones(
        len(families)
    )  # a factor on the chance of a further sibling, to give each group its families
    for _ in range(SIBLING_ROUNDS):
        chances = rates.further_sibling, rates.by_age["younger_sibling"], closeness[rates.group_of_area]
        younger, eldest = _siblings(child_starts, bucket, *chances, gaps, salt("siblings"))
        joined, to_join = (
            np.maximum(rates.count(children) - sets, 1) for sets in (rates.count(children[eldest]), families)
        )
        closeness = np.clip(closeness * (to_join / joined) ** 1.3, 0.05, 3)
    parents = np.zeros(len(children), np.int32)
    parents[eldest] = _lone_parents(children[eldest], age[children[eldest]] >= ADULT_AGE, rates)
    # A man counts as a woman of the age that his partner would be.
    mother_age = age[heads] - (sex[heads] == Sex.M) * np.int32(rates.value["partner_age_gap"])
    homes = mother_age.clip(0, AGES - 1) * KINDS + _kinds(people, heads, partner[heads], foreign)
    found = _find_homes(
        child_starts,
        bucket,
        younger,
        eldest,
        parents,
        np.searchsorted(heads, starts),
        homes.astype(np.int32),
        _kind_weights(rates),
        _motherhood(rates),
        salt("homes"),
    )
    children = children[found >= 0]
    head[children] = heads[found[found >= 0]]
    mother, father = _parents(people, children, head[children], partner)
    _find_guardians(starts, age, head, salt("guardians"))
    return head, mother, father


def _lone_parents(eldest: np.ndarray, grown: np.ndarray, rates: FamilyRates) -> np.ndarray:
    """For each set of siblings: 0 for a couple's, 1 for a lone mother's and 2 for a lone father's."""
    parents, left = np.zeros(len(eldest), np.int32), np.arange(len(eldest))
    for code, (name, home) in enumerate(
        {"lone_mothers": "lone_woman", "lone_fathers": "lone_man"}.items(), start=1
    ):
        weights = rates.parent_weights.loc[home, ["minors", "adults"]].to_numpy(float)[
            grown[left].astype(int)
        ]
        chances = chances_for(name, weights, (rates.group(eldest[left]), rates.wanted[name]))
        parents[sample(name, left, chances)] = code
        left = np.flatnonzero(parents == 0)
    return parents


def _kinds(people: Columns, heads: np.ndarray, mates: np.ndarray, foreign: np.ndarray) -> np.ndarray:
    sex, alone = people["sex"], mates == NOBODY
    home = np.select(
        [
            alone & (sex[heads] == Sex.F),
            alone,
            sex[heads] == sex[mates],
            people["marital_status"][heads] == Marital.MAR,
        ],
        [Home.lone_woman, Home.lone_man, Home.same_sex, Home.married],
        Home.cohabiting,
    )
    return 2 * home + (foreign[heads] | (foreign[mates] & ~alone))


def _kind_weights(rates: FamilyRates) -> np.ndarray:
    """Sort of sibling set (by its parents; with a minor or not; Irish or not) × kind of home."""
    home = rates.parent_weights.loc[[home.name for home in Home], ["minors", "adults"]].to_numpy(float).T
    wanted = np.array([[1, 1, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]])
    home = np.concatenate(
        [np.where(own, home / (home * own).max(axis=1, keepdims=True), OTHER_HOME) for own in wanted]
    )
    citizenship = [
        [1, rates.value["irish_child_in_non_irish_home"]],
        [rates.value["non_irish_child_in_irish_home"], 1],
    ]
    return np.ascontiguousarray(np.kron(home, citizenship))


def _motherhood(rates: FamilyRates) -> np.ndarray:
    """Child's age × woman's age: her relative chance of being the mother. Earlier mothers were younger."""
    ages = np.arange(AGES)
    at_birth = ages - ages[:, None] * (1 - rates.value["motherhood_years_later_a_year"])
    at_birth += rates.value["motherhood_years_earlier"]
    return np.interp(at_birth, ages, rates.by_age["fertility"] / rates.by_age["fertility"].max())


def _parents(
    people: Columns, children: np.ndarray, heads: np.ndarray, partner: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The head is a parent. So is a partner of the other sex, unless too young or old: a step-parent."""
    age, sex = people["age"], people["sex"]
    mother, father = np.full((2, len(age)), NOBODY, np.int32)
    woman, mates = sex[heads] == Sex.F, partner[heads]
    at_birth = age[mates].astype(np.int16) - age[children]
    fathered = (sex[mates] == Sex.M) & (at_birth >= YOUNGEST_AT_BIRTH) & (at_birth <= OLDEST_FATHER_AT_BIRTH)
    mother[children] = np.where(woman, heads, NOBODY)
    father[children] = np.where(woman, np.where(fathered, mates, NOBODY), heads)
    return mother, father


@kernel
def _siblings(
    starts: np.ndarray,
    bucket: np.ndarray,
    further: np.ndarray,
    by_age: np.ndarray,
    by_area: np.ndarray,
    gaps: np.ndarray,
    draw_salt: np.uint64,
) -> tuple[np.ndarray, np.ndarray]:
    """Each child's next younger sibling or -1, and who is an eldest. Siblings are all Irish or all not."""
    younger, eldest = np.full(len(bucket), -1, np.int32), np.zeros(len(bucket), np.bool_)
    weights, left, turn = np.empty(len(gaps)), np.empty(2 * AGES, np.int64), 0
    for area in range(len(starts) - 1):
        base = starts[area]
        order, first = by_group(bucket[base : starts[area + 1]], 2 * AGES)
        for b in range(2 * AGES):
            left[b] = first[b + 1] - first[b]
        for top in range(2 * AGES - 1, -1, -1):
            while left[top]:
                b, previous, size = top, -1, 0
                while True:
                    turn += 3
                    place = first[b] + int(uniform(draw_salt, turn) * left[b])
                    child = base + order[place]
                    left[b] -= 1
                    order[place] = order[first[b] + left[b]]
                    if previous < 0:
                        eldest[child] = True
                    else:
                        younger[previous] = child
                    previous, size, born = child, size + 1, 0.0
                    for gap in range(len(gaps)):
                        possible = gap <= b % AGES and top - b + gap <= WIDEST_SIBLING_SPAN
                        born += gaps[gap] * possible
                        weights[gap] = gaps[gap] * left[b - gap] if possible else 0.0
                    chance = further[min(size, len(further)) - 1] * by_age[b % AGES] * by_area[area] * born
                    if uniform(draw_salt, turn + 1) >= chance:
                        break
                    gap = weighted(weights, uniform(draw_salt, turn + 2))
                    if gap < 0:
                        break
                    b -= gap
    return younger, eldest


@kernel
def _find_homes(
    child_starts: np.ndarray,
    child_bucket: np.ndarray,
    younger: np.ndarray,
    eldest: np.ndarray,
    parents: np.ndarray,
    home_starts: np.ndarray,
    home_bucket: np.ndarray,
    kind_weights: np.ndarray,
    motherhood: np.ndarray,
    draw_salt: np.uint64,
) -> np.ndarray:
    """Each child's home or -1. A home takes one set of siblings, and sets with a minor choose first."""
    found, queue = np.full(len(younger), -1, np.int32), np.empty(len(younger), np.int32)
    left, mass = np.empty(AGES * KINDS, np.int64), np.zeros((len(kind_weights), AGES))
    age_weights, weights, turn = np.empty(AGES + 1), np.empty(AGES * KINDS), 0
    children = np.zeros(len(home_bucket), np.int64)

    def weigh(age: int) -> None:
        for sort in range(len(kind_weights)):
            mass[sort, age] = 0
            for kind in range(KINDS):
                mass[sort, age] += kind_weights[sort, kind] * left[age * KINDS + kind]

    for area in range(len(child_starts) - 1):
        base, homes = home_starts[area], home_starts[area + 1] - home_starts[area]
        order, first = by_group(home_bucket[base : base + homes], AGES * KINDS)
        for b in range(AGES * KINDS):
            left[b] = first[b + 1] - first[b]
        for age in range(AGES):
            weigh(age)
        sets = 0
        for child in range(child_starts[area], child_starts[area + 1]):
            if eldest[child]:
                queue[sets] = child
                sets += 1
        shuffle(queue[:sets], ~draw_salt)
        for adults in range(2):
            for top in queue[:sets]:
                child, size, years, youngest = top, 0, 0, 0
                while child >= 0:
                    youngest = child_bucket[child] % AGES
                    child, size, years = younger[child], size + 1, years + youngest
                if (youngest >= ADULT_AGE) != adults:
                    continue
                sort, turn = 4 * parents[top] + 2 * adults + child_bucket[top] // AGES, turn + 3
                low = child_bucket[top] % AGES + YOUNGEST_AT_BIRTH
                high = min(youngest + OLDEST_MOTHER_AT_BIRTH + 1, AGES)
                for age in range(low, high):
                    age_weights[age] = mass[sort, age] * motherhood[years // size, age]
                age_weights[high] = NO_HOME
                age = low + weighted(age_weights[low : high + 1], uniform(draw_salt, turn))
                if age < low or age == high:
                    continue
                for kind in range(KINDS):
                    weights[kind] = kind_weights[sort, kind] * left[age * KINDS + kind]
                b = age * KINDS + weighted(weights[:KINDS], uniform(draw_salt, turn + 1))
                place = first[b] + int(uniform(draw_salt, turn + 2) * left[b])
                child, children[base + order[place]] = top, size
                while child >= 0:
                    found[child], child = base + order[place], younger[child]
                left[b] -= 1
                order[place] = order[first[b] + left[b]]
                weigh(age)

        # A minor whose set found no free home joins any home of a possible age.
        for child in range(child_starts[area], child_starts[area + 1]):
            sort, years = divmod(child_bucket[child], AGES)
            if found[child] < 0 and years < ADULT_AGE:
                low, high = (years + YOUNGEST_AT_BIRTH) * KINDS, (years + OLDEST_MOTHER_AT_BIRTH + 1) * KINDS
                for b in range(low, high):
                    suits = kind_weights[sort, b % KINDS] * motherhood[years, b // KINDS]
                    weights[b - low] = suits * (first[b + 1] - first[b])
                for _ in range(TRIES):
                    turn += 2
                    b = low + weighted(weights[: high - low], uniform(draw_salt, turn))
                    if b < low:
                        break
                    place = first[b] + int(uniform(draw_salt, turn + 1) * (first[b + 1] - first[b]))
                    if children[base + order[place]] < FULL_HOME:
                        found[child] = base + order[place]
                        children[found[child]] += 1
                        break
    return found


@kernel
def _find_guardians(starts: np.ndarray, age: np.ndarray, head: np.ndarray, draw_salt: np.uint64) -> None:
    """A minor for whom the area has no possible parent lives with another of its adults."""
    for area in range(len(starts) - 1):
        first, size = starts[area], starts[area + 1] - starts[area]
        for child in range(first, first + size):
            if age[child] < ADULT_AGE and head[child] == child:
                offset = int(uniform(draw_salt, child) * size)
                for i in range(size):
                    other = first + (offset + i) % size
                    if age[other] >= ADULT_AGE:
                        head[child] = head[other]
                        if age[other] >= age[child] + YOUNGEST_AT_BIRTH:
                            break
