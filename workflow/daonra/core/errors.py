"""The one exception that users are meant to see, and the mark of a warning."""

import difflib
from collections.abc import Iterable

WARNING_PREFIX = "Warning: "  # begins a line about input that is unlikely, and runs all the same


class DaonraError(Exception):
    """Bad input or a failed check. The message is one line that names the file, the place and the cause."""


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """The message for a name that is not one of the valid ones."""
    names = sorted(valid)
    close = [each for each in names if each.casefold() == str(name).casefold()]
    close = close or difflib.get_close_matches(str(name), names, n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    return f"unknown {kind} '{name}'.{hint} Valid: {', '.join(names)}"


def about_table(name: str, doubt: str) -> str:
    return f"{WARNING_PREFIX}tables.{name}: {doubt}"
