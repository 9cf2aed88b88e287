import pytest

from daonra.harmonise.census import bundle as census
from daonra.harmonise.census.margins import Margins
from daonra.harmonise.seed import bundle as seed_bundle
from daonra.sources.store import Sources
from daonra.synthesis.by_ipf import seed_table
from gathering import collect
from synthesis import made_up


@pytest.fixture(scope="session")
def seed():
    return seed_bundle.build(Sources(), {})


@pytest.fixture(scope="session")
def cells(seed):
    return seed_table(seed)


@pytest.fixture(scope="session")
def towns(cells):
    """An ordinary area, an empty one, one of men only and a small one."""
    everyone = made_up.draw(cells, 2400)
    men = everyone[1500:2300].query("sex == 1")
    return [everyone[:1500], everyone[:0], men, everyone[2300:]]


@pytest.fixture
def saps(towns):
    return made_up.saps(*towns)


@pytest.fixture(scope="session")
def margins(towns):
    return made_up.margins_of(made_up.saps(*towns))


@pytest.fixture(scope="session")
def real_sources(mirror, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    collect({"mirror": str(mirror)}, folder / "sources", folder / "downloads")
    return Sources(folder / "sources")


@pytest.fixture(scope="session")
def real_margins(real_sources):
    return Margins.from_tables(census.build(real_sources, {"geography": "ed"}))
