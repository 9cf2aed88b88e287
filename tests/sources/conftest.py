import shutil

import pytest
import requests

from daonra.sources.store import Sources
from gathering import collect
from standin import serve, write_mirror
from synthesis.conftest import cells, margins, seed, towns  # noqa: F401


@pytest.fixture(scope="session")
def standin(tmp_path_factory):
    return write_mirror(tmp_path_factory.mktemp("standin"), eds_per_authority=2)


@pytest.fixture(scope="session")
def parsed(standin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("parsed") / "sources"
    collect({"mirror": str(standin)}, folder)
    return Sources(folder)


@pytest.fixture
def own_mirror(standin, tmp_path):
    """A copy that a test may edit."""
    return shutil.copytree(standin, tmp_path / "my mirror")


@pytest.fixture
def cso(own_mirror):
    with serve(own_mirror) as server:
        yield server


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Whatever the code under test does, no request gets past this to another machine."""
    send = requests.adapters.HTTPAdapter.send

    def guarded(adapter, request, **options):
        if not request.url.startswith("http://127.0.0.1:"):
            pytest.fail(f"a request was about to go to {request.url}")
        return send(adapter, request, **options)

    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", guarded)
