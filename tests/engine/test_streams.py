import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from daonra.engine.streams import pick


@given(st.lists(st.integers(0, 5), min_size=1, max_size=40).filter(any))
def test_pick_gives_each_column_its_share_of_even_draws(weights):
    even = (np.arange(100 * sum(weights)) + 0.5) / (100 * sum(weights))
    picked = pick(np.array([weights]), np.zeros(len(even), int), even)
    assert np.bincount(picked, minlength=len(weights)).tolist() == [100 * weight for weight in weights]
