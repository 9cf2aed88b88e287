"""Pair people who are alike in age and education, through buckets, in time linear in their number."""

import numpy as np

from daonra.core.compiled import inline, kernel
from daonra.engine.streams import uniform

# The chance of taking the nearest, second nearest ... twentieth nearest candidate: the means of sorted
# Dirichlet(0.05) weights. Drawing fresh weights for each choice gives exactly these chances.
NEAREST = np.array([
    0.6445, 0.2109, 0.08413, 0.0353, 0.0149, 0.006191, 0.002502, 0.0009745, 0.0003629, 0.0001282,
    4.263e-05, 1.321e-05, 3.77e-06, 9.769e-07, 2.254e-07, 4.506e-08, 7.51e-09, 9.795e-10, 8.904e-11,
    4.24e-12,
])  # fmt: skip
_CUMULATIVE = np.cumsum(NEAREST)


def laplace(draws: np.ndarray) -> np.ndarray:
    """From even draws: how far an age gap is from the usual one, in units of its spread."""
    centred = 2 * draws - 1
    return -np.sign(centred) * np.log1p(-np.abs(centred))


def match_partners(
    group_a: np.ndarray,
    age_a: np.ndarray,
    rank_a: np.ndarray,
    key_a: np.ndarray,
    group_b: np.ndarray,
    age_b: np.ndarray,
    rank_b: np.ndarray,
    salt: np.uint64,
    age_gap: float | np.ndarray,
    max_distance: int = 1000,
) -> np.ndarray:
    """For each a, the position of a distinct b in the same group, or -1 if none is left within reach.

    Distance is `|age_b - age_a - age_gap| + |rank_b - rank_a|`. The a's choose in random order among their
    nearest twenty, with ties broken at random. `age_gap` is one number or one for each a, in whole years.
    Groups, ages and ranks are small and not negative; `key_a` identifies each a to the random stream.
    """
    if not (len(group_a) and len(group_b)):
        return np.full(len(group_a), -1, np.int64)
    group_a, age_a, rank_a, key_a, group_b, age_b, rank_b = (
        np.array(values, np.int32) for values in (group_a, age_a, rank_a, key_a, group_b, age_b, rank_b)
    )
    groups = int(max(group_a.max(), group_b.max())) + 1
    ages, ranks = int(age_b.max()) + 1, int(rank_b.max()) + 1
    wanted_age = age_a + np.rint(age_gap).astype(np.int32)
    (order_a, starts_a), (order_b, starts_b) = by_group(group_a, groups), by_group(group_b, groups)
    bucket_b, partner = age_b * np.int32(ranks) + rank_b, np.full(len(group_a), -1, np.int64)
    _match(
        order_a, starts_a, wanted_age, rank_a, key_a, order_b, starts_b, bucket_b, ages, ranks,
        np.uint64(salt), int(max_distance), partner,
    )  # fmt: skip
    return partner


@kernel
def by_group(group: np.ndarray, groups: int) -> tuple[np.ndarray, np.ndarray]:
    """Positions in order of group, and where each group starts among them, by a stable counting sort."""
    starts = np.zeros(groups + 1, np.int64)
    for g in group:
        starts[g + 1] += 1
    for g in range(groups):
        starts[g + 1] += starts[g]
    order, cursor = np.empty(len(group), np.int32), starts.copy()
    for i in range(len(group)):
        order[cursor[group[i]]] = i
        cursor[group[i]] += 1
    return order, starts


@inline
def _ring(left: np.ndarray, ranks: int, age: int, rank: int, distance: int, nth: int) -> tuple[int, int]:
    """The nth candidate at exactly this distance, as a bucket and a place in it; else -1 and the count."""
    seen = 0
    for other in range(max(0, rank - distance), min(ranks, rank + distance + 1)):
        years = distance - abs(other - rank)
        for side in range(2 if years else 1):
            bucket = (age + years - 2 * side * years) * ranks + other
            if 0 <= bucket < len(left):
                if seen + left[bucket] > nth:
                    return bucket, nth - seen
                seen += left[bucket]
    return -1, seen


@kernel
def _match(
    order_a: np.ndarray,
    starts_a: np.ndarray,
    wanted_age: np.ndarray,
    rank_a: np.ndarray,
    key_a: np.ndarray,
    order_b: np.ndarray,
    starts_b: np.ndarray,
    bucket_b: np.ndarray,
    ages: int,
    ranks: int,
    salt: np.uint64,
    max_distance: int,
    partner: np.ndarray,
) -> None:
    waiting = np.empty(len(order_b), np.int32)
    first, left = np.empty(ages * ranks, np.int64), np.empty(ages * ranks, np.int64)
    order_salt, tie_salt = salt ^ np.uint64(0x9E3779B97F4A7C15), salt ^ np.uint64(0xC2B2AE3D27D4EB4F)
    for group in range(len(starts_a) - 1):
        free = starts_b[group + 1] - starts_b[group]
        if free == 0 or starts_a[group] == starts_a[group + 1]:
            continue
        for bucket in range(len(left)):
            left[bucket] = 0
        for i in range(starts_b[group], starts_b[group + 1]):
            left[bucket_b[order_b[i]]] += 1
        end = 0
        for bucket in range(len(left)):
            end += left[bucket]
            first[bucket] = end
        for i in range(starts_b[group], starts_b[group + 1]):
            first[bucket_b[order_b[i]]] -= 1
            waiting[first[bucket_b[order_b[i]]]] = order_b[i]

        for turn in range(starts_a[group], starts_a[group + 1]):
            if free == 0:
                break
            drawn = turn + int(uniform(order_salt, key_a[order_a[turn]]) * (starts_a[group + 1] - turn))
            a = order_a[drawn]
            order_a[drawn] = order_a[turn]
            draw, skip = uniform(salt, key_a[a]) * _CUMULATIVE[min(free, len(_CUMULATIVE)) - 1], 0
            while _CUMULATIVE[skip] < draw:
                skip += 1
            reached, tied = -1, 0
            for distance in range(max_distance + 1):
                count = _ring(left, ranks, wanted_age[a], rank_a[a], distance, free)[1]
                if count:
                    reached, tied, skip = distance, count, skip - count
                    if skip < 0:
                        break
            if tied:
                nth = int(uniform(tie_salt, key_a[a]) * tied)
                bucket, place = _ring(left, ranks, wanted_age[a], rank_a[a], reached, nth)
                partner[a] = waiting[first[bucket] + place]
                left[bucket] -= 1
                waiting[first[bucket] + place] = waiting[first[bucket] + left[bucket]]
                free -= 1
