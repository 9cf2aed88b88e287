import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from daonra.engine import matching
from daonra.engine.matching import NEAREST, match_partners
from daonra.engine.streams import stream

SALT = stream(1, "test", 2022)
PEOPLE = st.lists(st.tuples(st.integers(0, 3), st.integers(0, 105), st.integers(0, 8)), max_size=40)


def match(a, b, gap=0, dtype=np.int64, salt=SALT, **options):
    a, b = (np.array(people, dtype).reshape(-1, 3).T for people in (a, b))
    return match_partners(*a, np.arange(a.shape[1]), *b, salt, gap, **options)


def test_weights_are_the_means_of_sorted_dirichlet_weights():
    drawn = np.sort(np.random.default_rng(0).dirichlet([0.05] * 20, 100_000))[:, ::-1]
    assert drawn.mean(axis=0) == pytest.approx(NEAREST, abs=0.002)


@given(PEOPLE, PEOPLE, st.integers(-5, 5))
def test_as_many_as_possible_get_a_distinct_partner_from_their_group(a, b, gap):
    partner = match(a, b, gap)
    found = partner[partner >= 0]
    assert len(set(found)) == len(found)
    assert all(p < 0 or b[p][0] == person[0] for person, p in zip(a, partner, strict=True))
    sizes = [[sum(person[0] == group for person in side) for side in (a, b)] for group in range(4)]
    assert len(found) == sum(map(min, sizes))


def test_the_nth_nearest_is_taken_with_the_nth_weight():
    # Distances 0, 1, 2 ... from a woman of 40 with rank 4 and a gap of 2, on both sides and in both terms.
    men = [(42, 4), (42, 5), (41, 3), (45, 4), (40, 6), *((42 + d, 4) for d in range(5, 25))]
    groups = range(20_000)
    partner = match([(g, 40, 4) for g in groups], [(g, *man) for g in groups for man in men], gap=2)
    shares = np.bincount(partner % len(men), minlength=len(men)) / len(groups)
    assert shares[:20] == pytest.approx(NEAREST, abs=0.01)
    assert not shares[20:].any()


def test_nobody_is_matched_beyond_the_limit():
    assert list(match([(0, 30, 3), (1, 30, 3)], [(0, 36, 3), (1, 35, 3)], max_distance=5)) == [-1, 1]


def test_the_salt_alone_decides_and_dtypes_do_not_recompile():
    people = np.random.default_rng(0).integers([0, 20, 0], [3, 60, 9], (2, 500, 3))
    first = match(*people, gap=-2)
    for dtype in (np.uint8, np.int16, np.uint32):
        assert np.array_equal(match(*people, gap=-2, dtype=dtype), first)
    assert not np.array_equal(match(*people, gap=-2, salt=stream(2, "test", 2022)), first)
    assert len(matching._match.signatures) == 1
