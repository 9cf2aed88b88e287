import numpy as np

from daonra.report.measures import MEASURES


def test_growth_is_missing_where_nobody_lived():
    columns = {
        "population": [[200, 0], [230, 5]],
        "births": [[0, 0], [10, 0]],
        "net_internal": [[0, 0], [20, 5]],
    }
    growth = MEASURES["growth"].values(lambda name: np.array(columns.get(name, [[0, 0], [0, 0]]), float))
    np.testing.assert_equal(growth[-1], [15, np.nan])
    assert all(len(each.colours) == len(each.class_labels()) for each in MEASURES.values())
