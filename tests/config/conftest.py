import pytest

from daonra.config.load import load_config
from daonra.core.errors import DaonraError


@pytest.fixture
def load(tmp_path):
    """Load a working folder's config from text or bytes, with `--config` values as keywords."""

    def load(content="", name="config.yaml", **overrides):
        (tmp_path / "config").mkdir(exist_ok=True)
        (tmp_path / "config" / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_config(overrides, tmp_path)

    return load


@pytest.fixture
def refusal(load):
    def refusal(*arguments, **overrides):
        with pytest.raises(DaonraError) as caught:
            load(*arguments, **overrides)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return refusal
