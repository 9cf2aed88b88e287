"""The one exception that users are meant to see."""


class DaonraError(Exception):
    """Bad input or a failed check. The message is one line that names the file, the place and the cause."""
