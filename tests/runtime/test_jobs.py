import errno

import pytest

from daonra.runtime.jobs import job


@pytest.mark.parametrize(
    ("error", "said"),
    [(MemoryError(), "out of memory"), (OSError(errno.ENOSPC, "", "a.csv"), "a.csv: the disk")],
)
def test_a_full_machine_is_one_line(tmp_path, error, said, monkeypatch):
    monkeypatch.setattr(
        "logging.Logger.manager.loggerDict", {}
    )  # `job` sets up the process's logger for good
    with pytest.raises(SystemExit), job(str(tmp_path / "job.log")):
        raise error
    (line,) = (tmp_path / "job.log").read_text().splitlines()
    assert line.startswith(f"Error: {said}")
