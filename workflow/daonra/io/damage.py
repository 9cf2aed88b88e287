"""Notice that one of daonra's own files was cut short or changed after it was written. It does without pandas."""

import json
from pathlib import Path
from typing import Any

from daonra.core.errors import DaonraError
from daonra.io.atomic import PathLike


def damaged(path: PathLike) -> DaonraError:
    """A bundle and the sources are each made whole, so it is their folder that must go."""
    folder = Path(path).parent
    is_part = folder.name == "sources" or "harmonised" in folder.parts[-3:-1]
    return DaonraError(
        f"{path}: is damaged or incomplete; delete {folder if is_part else 'it'}, and ask again"
    )


def read_json(path: PathLike) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise damaged(path) from error
