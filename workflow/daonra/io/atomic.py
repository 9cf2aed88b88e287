"""Write a file or folder whole or not at all. Small jobs import this, so it does without pandas."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]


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
    finally:
        _remove(draft, old)


def _remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir():
            shutil.rmtree(path)
        path.unlink(missing_ok=True)


def write_json(value: Any, path: PathLike) -> None:
    with atomic(path) as draft:
        draft.write_text(json.dumps(value, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
