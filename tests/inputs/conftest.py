import pytest

from gathering import collect


@pytest.fixture(scope="session")
def parsed(with_a_past):
    """The sources of a stand-in whose EDs have a past."""
    return with_a_past / "sources"


@pytest.fixture(scope="session")
def bundled(tmp_path_factory):
    collect({"source": "bundled"}, folder := tmp_path_factory.mktemp("bundled") / "sources")
    return folder
