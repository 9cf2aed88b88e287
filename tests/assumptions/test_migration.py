import numpy as np
import pytest

from daonra.assumptions.migration import with_net


def test_flows_are_tilted_to_any_net_and_keep_their_emigrants():
    flows, net = np.full((2, 2, 4), 100.0), np.array([[-5.0, 300, -150, 0], [5, 0, 0, 20]])
    arriving, leaving = with_net(flows, net)
    assert (arriving - leaving)[:, 1:] == pytest.approx(net[:, 1:])
    assert arriving[:, 0].tolist() == [0, 5] and not leaving[:, 0].any()
    assert leaving.sum() == pytest.approx(800) and min(arriving.min(), leaving.min()) >= 0
