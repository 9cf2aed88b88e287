import pytest

from daonra.sources.store import Sources
from layers import Model


@pytest.fixture(scope="package")
def bundled():
    return Model(Sources(), end_year=2040)


@pytest.fixture(scope="package")
def real_sources(real):
    return Sources(real / "results" / "sources")
