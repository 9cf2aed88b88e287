import numpy as np
from scipy.spatial.distance import pdist

from daonra.report.shapes import spread_apart


def test_towns_of_one_spot_are_parted_and_the_largest_hardly_moves():
    centres = np.array([[0.0, 0], [0, 0], [0, 0], [50_000, 0]])
    moved = spread_apart(centres, np.array([2000.0, 500, 500, 500]))
    assert (pdist(moved[:3]) > np.array([2500, 2500, 1000]) - 2).all()
    distances = np.hypot(*(moved - centres).T)
    assert distances[0] < 400 and distances.max() < 3000 and distances[3] < 2
