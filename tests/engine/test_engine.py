import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy import stats

from daonra import By, Column
from daonra.core.ages import FIVE_YEAR_BANDS
from daonra.engine.choosing import Choosing
from daonra.engine.households import Households
from daonra.engine.lookup import Bands, shape_of
from daonra.engine.people import People
from daonra.engine.queues import evened_out, take_first
from daonra.engine.sampling import sample
from daonra.engine.streams import stream
from daonra.model.year import EVENTS, declared_columns

SIZE = 400_000


@pytest.fixture(scope="module")
def people():
    store = People(
        np.array([0, 0, 1]), 10, declared_columns(list(EVENTS.items()), {})
    )  # so small that it has to grow
    rows = np.arange(SIZE)
    store.arrive(
        store.append(
            "base", {"sex": rows * 2 // SIZE, "age": rows * 20 // SIZE % 10, "citizenship": rows % 4}
        ),
        rows % 3,
    )
    return store


def verbs(people):
    return Choosing(people, Households(people, 10), 1, 2030)


def draws(people, *name):
    found = sample(people, stream(*name), [By(1.0)], people.here())
    assert len(found) == SIZE
    return found["priority"].copy()


def is_uniform_on_the_square(x, y):
    return stats.chisquare(np.histogram2d(x, y, 40, [[0, 1]] * 2)[0].ravel()).pvalue > 1e-4


def test_counts_of_rare_events_vary_as_a_binomial(people):
    counts = [
        len(sample(people, stream(seed, "rare", 2030), [By(0.001)], people.here())) for seed in range(400)
    ]
    assert np.mean(counts) == pytest.approx(400, abs=4)
    assert np.var(counts) == pytest.approx(400, rel=0.25)


def test_each_person_has_the_chance_of_their_county_sex_age_area_and_citizenship(people):
    chance = np.random.default_rng(0).uniform(0, 0.1, people.counts.shape)
    areas, citizenships = np.array([0.5, 2.0, 1.0]), np.array([1.0, 0.0, 3.0, 1.0])
    rows = verbs(people).choose("x", chance, weight=[By(areas, "area"), By(citizenships, "citizenship")])
    own = (
        chance[people.county(np.arange(SIZE)), people.sex, people.age]
        * areas[people.area]
        * citizenships[people.citizenship]
    )
    assert np.array_equal(rows, np.flatnonzero(draws(people, 1, "x", 2030) < own))


@pytest.fixture(scope="module")
def varied():
    """People in small cohorts, with labels of every kind, of whom a tenth have gone."""
    random, size = np.random.default_rng(3), 30_000
    own = {"trade": Column([f"t{n}" for n in range(40)]), "rooms": Column(np.uint8), "year": Column(np.int16)}
    store = People(random.integers(2, 24, 300), 10, declared_columns(list(EVENTS.items()), {}) | own)
    kinds = np.sort(random.integers(0, 2 * 106, size))
    highest = {"trade": 40, "rooms": 256, "year": 999, "citizenship": 4, "education": 11, "moved": 2}
    columns = {name: random.integers(0, most, size) for name, most in highest.items()}
    store.append("base", columns | {"sex": kinds // 106, "age": kinds % 106})
    here = np.flatnonzero(random.random(size) < 0.9)
    store.arrive(here, random.integers(0, 300, len(here)))
    return store


AXES = ["area", "county", "region", "sex", "age", (0, 18, 65), "trade", "citizenship", "education", "moved"]


@given(
    st.lists(
        st.lists(st.sampled_from([*AXES, Bands("rooms", (0, 3, 200))]), max_size=3), min_size=1, max_size=7
    )
)
@example([["area", "age", "trade", "sex"], ["county"]])  # too large to share a word with another table
def test_whatever_the_tables_everyone_is_chosen_by_their_own_chance(varied, axes):
    random, engine, here = np.random.default_rng(0), verbs(varied), np.flatnonzero(varied.present)
    assume(all(np.prod(shape_of(varied, each)) < 3e6 for each in axes))
    tables = [By(2 * random.random(shape_of(varied, each)) ** 3, *each) for each in axes]
    own = np.prod([table.values.ravel()[engine.groups(here, *table.axes)] for table in tables], axis=0)
    draw = sample(varied, stream(1, "x", 2030), [By(1.0)], varied.here())["priority"]
    among = random.random(varied.size) < 0.7
    chosen = np.isin(here, engine.choose("x", tables[0], among, tables[1:]))
    is_clear = np.abs(draw - own) > 1e-6
    assert np.array_equal(chosen[is_clear], (among[here] & (draw < own))[is_clear])


@given(st.lists(st.integers(-5, 300), max_size=6), st.sampled_from(["rooms", "year", "area", "age"]))
def test_who_finds_any_values_among_those_present(varied, values, name):
    expected = np.isin(getattr(varied, name), values) & varied.present
    assert np.array_equal(verbs(varied).who(**{name: values}), expected)
    assert np.array_equal(verbs(varied).find(**{name: values}), np.flatnonzero(expected))


@pytest.mark.parametrize("name", ["rooms", "year", "mother", "status_settled"])
def test_a_column_is_read_and_written_as_numpy_would(varied, name):
    random, column = np.random.default_rng(4), getattr(varied, name)
    plain, rows = np.array(column), random.integers(-varied.size, varied.size, (2, 900))
    for value in (random.integers(0, 99, 900), 1):
        plain[rows] = column[rows.astype(np.int32)] = value
        assert np.array_equal(column, plain) and np.array_equal(column[rows], plain[rows])
    assert type(column[rows]) is type(column[1:]) is type(column > 0) is np.ndarray
    assert np.array_equal(column.astype(str)[rows], plain.astype(str)[rows])
    for outside in (varied.size, -varied.size - 1):
        with pytest.raises(IndexError):
            column[np.append(rows, outside)]
        with pytest.raises(IndexError):
            column[np.append(rows, outside)] = 0
    assert np.array_equal(column, plain)
    with pytest.raises(ValueError, match="read-only"):
        varied.age[rows] = 0


def test_a_higher_chance_keeps_everyone_whom_a_lower_one_chose(people):
    few, more = (verbs(people).choose("x", chance) for chance in (0.01, 0.02))
    assert np.isin(few, more).all()


def test_a_quota_is_met_exactly_among_those_who_qualify_or_takes_them_all(people):
    engine, quota = verbs(people), np.array([[0, 1, 500, 3], [20_000, 7, 10**6, 0]])
    qualify = engine.who(age=range(2, 9))
    rows = engine.choose_quota("x", By(quota, "sex", "citizenship"), qualify)
    assert qualify[rows].all() and len(set(rows)) == len(rows)
    assert np.array_equal(engine.count("sex", "citizenship", among=rows), np.minimum(quota, 35_000))


def test_a_quota_takes_the_head_of_the_queue_whatever_was_chosen_before(people):
    weights, engine = np.array([1.0, 0, 3, 0.001]), verbs(people)
    with np.errstate(divide="ignore"):
        queue = np.argsort(draws(people, 1, "x", 2030) / weights[people.citizenship])
    for wanted in (4000, 10):
        rows = engine.choose_quota("x", By(wanted), weight=[By(weights, "citizenship")])
        assert len(set(rows) & set(queue[:wanted])) >= wanted - 2


def test_counts_and_masks_agree_with_numpy(people):
    engine = verbs(people)
    mask = (people.age >= 3) & np.isin(people.citizenship, [1, 2])
    assert np.array_equal(engine.who(age=range(3, 99), citizenship=["UK", 2]), mask)
    assert np.array_equal(
        engine.count("area", FIVE_YEAR_BANDS), engine.count("area", FIVE_YEAR_BANDS, among=engine.who())
    )
    expected = np.zeros((26, 2, 2))
    np.add.at(expected, (people.area[mask] // 2, people.sex[mask], 1 * (people.age[mask] >= 7)), 1)
    assert np.array_equal(engine.count("county", "sex", (0, 7), among=mask), expected)


def test_take_first_fills_each_quota_by_priority():
    taken = take_first(np.array([0.9, 0.1, 0.5, 0.3, 0.7]), np.array([0, 0, 0, 1, 1]), np.array([2, 5]))
    assert taken.tolist() == [False, True, True, True, True]


def test_evened_draws_give_each_choice_its_share_on_average_and_nearly_every_time():
    random = np.random.default_rng(2)
    sizes, groups = random.integers(1, 6, 3000), np.repeat([0, 1], [2999, 1])
    draws = np.array([evened_out(random.random(3000), groups, sizes) for _ in range(400)])
    people = ((draws < 0.3) * sizes)[:, :-1].sum(axis=1)
    assert np.abs(people - 0.3 * sizes[:-1].sum()).max() <= 5
    for party in (0, 1500, 2999):  # the last is alone in its group
        assert stats.kstest(draws[:, party], "uniform").pvalue > 0.001


def test_evened_draws_do_not_depend_on_the_order_in_which_parties_are_listed():
    """Immigrants are listed by age, and a small county takes a thin slice of the draws."""
    ones = np.ones(50_000, int)
    draws = evened_out(np.random.default_rng(3).random(len(ones)), 0 * ones, ones)
    assert is_uniform_on_the_square(draws * 16 % 1, np.arange(len(ones)) / len(ones))


@pytest.mark.parametrize("seed", range(8))
def test_draws_are_independent_between_streams_years_seeds_and_neighbours(people, seed):
    first = draws(people, seed, "death", 2030)
    for other in ((seed, "birth", 2030), (seed, "death", 2031), (seed + 1, "death", 2030)):
        assert is_uniform_on_the_square(first, draws(people, *other))
    for lag in (1, 2, 1024, SIZE // 20):
        assert is_uniform_on_the_square(first[:-lag], first[lag:])
