import pytest

from daonra.harmonise.rates.variability import measure
from daonra.io.bundles import named
from daonra.sources.store import Sources


def test_the_bundled_variability_is_that_of_the_real_history(real):
    measured = measure(Sources(real / "results" / "sources"), 2023)
    assert measured == pytest.approx(named(Sources().resource("path_variability")), rel=1e-3)
