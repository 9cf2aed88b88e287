import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["DAONRA_OFFLINE"] = "1"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def mirror():
    """A folder of the CSO's real files, named by DAONRA_MIRROR."""
    folder = os.environ.get("DAONRA_MIRROR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("DAONRA_MIRROR does not name a mirror of the CSO's files")
    return Path(folder).resolve()
