import numpy as np

from daonra.engine.swapping import Aim, assign


def test_swaps_keep_every_areas_places_and_sort_the_parties():
    random = np.random.default_rng(0)
    groups, kinds = np.repeat([0, 1], 300), np.tile([0, 0, 1], 200)
    county, places = np.array([1, 0, 0, 1]), np.array([100, 200, 100, 200])
    wanted = np.array([[0, 100], [200, 0], [0, 100], [200, 0]])
    aims = [Aim(np.eye(2)[kinds], wanted, np.ones((4, 2)))]
    areas = assign(np.uint64(1), random.random(600), groups, county, places, aims)
    assert np.array_equal(county[areas], groups) and np.array_equal(np.bincount(areas), places)
    assert (wanted[areas, kinds] > 0).mean() > 0.85  # 0.56 at random
