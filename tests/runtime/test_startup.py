"""The small parts that keep a working folder honest."""

import errno
import os
from unittest.mock import Mock

import pytest

from daonra.core.errors import DaonraError
from daonra.runtime.startup import require_room


@pytest.mark.parametrize(
    ("number", "said"), [(errno.ENOSPC, "the disk or your quota is full"), (errno.EROFS, "cannot be written")]
)
def test_a_disk_that_takes_nothing_is_named_at_the_start(tmp_path, monkeypatch, number, said):
    require_room(tmp_path / "state")
    monkeypatch.setattr("tempfile.TemporaryFile", Mock(side_effect=OSError(number, os.strerror(number))))
    with pytest.raises(DaonraError, match=f"^{tmp_path}: {said}"):
        require_room(tmp_path / "state")
