import numpy as np

from daonra.model.shrinkage import shrunk_rates


def test_shrinkage_is_closer_to_the_truth_and_leaves_no_zero():
    random = np.random.default_rng(1)
    authority = np.repeat(np.arange(10), 200)
    residents = np.exp(random.uniform(4, 9, 2000)).round()
    truth = 0.02 * random.gamma(8, 1 / 8, 10)[authority] * random.gamma(6, 1 / 6, 2000)
    events = 2.5 * random.poisson(truth * residents / 2.5)
    rates = shrunk_rates(events, residents, [authority // 5, authority])
    assert (events == 0).sum() > 50 and rates.min() > 0
    assert np.mean((rates - truth) ** 2) < 0.4 * np.mean((events / residents - truth) ** 2)
    large = residents > 6000
    assert np.median(np.abs(rates / (events / residents + 1e-9) - 1)[large]) < 0.05
