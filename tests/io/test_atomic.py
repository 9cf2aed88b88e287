import os

import pytest

from daonra.core.errors import DaonraError
from daonra.io.atomic import atomic


def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path):
    def write(name, fails=False):
        with atomic(tmp_path / "bundle") as draft:
            draft.mkdir()
            (draft / name).touch()
            if fails:
                raise DaonraError("no")

    (tmp_path / f".{os.getpid()}.partial.bundle" / "of a killed job").mkdir(parents=True)
    write("first")
    write("second")
    with pytest.raises(DaonraError):
        write("third", fails=True)
    assert [path.name for path in tmp_path.rglob("*")] == ["bundle", "second"]
