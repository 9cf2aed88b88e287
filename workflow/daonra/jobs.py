"""What every rule's script does around its work: keep a log, and end a bad input with one line."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from daonra.errors import DaonraError

ERROR_PREFIX = "Error: "


@contextmanager
def job(log_file: str) -> Iterator[None]:
    """Send the `daonra` logger to the job's log, and its warnings to the terminal too."""
    Path(log_file).parent.mkdir(parents=True, exist_ok=True)
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    logger = logging.getLogger("daonra")
    logger.setLevel(logging.INFO)
    logger.handlers = [logging.FileHandler(log_file, mode="w", encoding="utf-8"), terminal]
    try:
        yield
    except DaonraError as error:
        logger.info(
            "%s%s", ERROR_PREFIX, error
        )  # the Snakefile prints it last, once however many jobs met it
        sys.exit(1)
    except Exception:
        logger.exception("The job failed on an error in daonra itself.")
        sys.exit(1)
