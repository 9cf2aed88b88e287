"""Write a file or folder whole or not at all. Small jobs import this, so it does without pandas."""

import errno
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]
NO_ROOM = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "the disk or your quota is full; make room, and ask again"),
    errno.EFBIG: "it would pass the limit on the size of a file; raise `ulimit -f`, and ask again",
}


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a hidden path for a file or folder, which takes the place of `path` only on success."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    draft = final.with_name(f".{os.getpid()}.partial.{final.name}")
    old = draft.with_name(f"{draft.name}.old")
    _remove(draft, old)  # of a killed job: containers use the same process ids again
    try:
        yield draft
        if draft.is_dir() and final.is_dir():
            final.replace(old)  # deleting it in place could be cut short
        draft.replace(final)
    except Exception as error:
        if number := _lack_of_room(error):
            raise OSError(number, os.strerror(number), str(final)) from error
        raise
    finally:
        _remove(draft, old)


def _lack_of_room(error: BaseException | None) -> int | None:
    """The system's number for it, which libraries wrap in errors of their own."""
    while error and not (isinstance(error, OSError) and error.errno in NO_ROOM):
        error = error.__cause__ or error.__context__
    return getattr(error, "errno", None)


def _remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir():
            shutil.rmtree(path)
        path.unlink(missing_ok=True)


def write_json(value: Any, path: PathLike) -> None:
    with atomic(path) as draft:
        draft.write_text(json.dumps(value, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
