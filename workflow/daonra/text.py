"""Decode a text file however an editor or a spreadsheet saved it."""

from pathlib import Path


def read_text(path: Path) -> str:
    data = path.read_bytes()
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")
