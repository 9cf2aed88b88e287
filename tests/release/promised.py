"""What each release offered and stored. Its folder is named by its commit; never edit one."""

import json
import re
from pathlib import Path

from release.every_table import read

RELEASES = {path.parent.name: path.parent for path in sorted(Path(__file__).parent.glob("*/promises.json"))}
PROMISED = {name: json.loads((folder / "promises.json").read_bytes()) for name, folder in RELEASES.items()}


def examples(release, language):
    text = (RELEASES[release] / "examples.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def assert_keeps_columns(results, *starts, but=()):
    """Every promised table whose path under results/ has one of these starts has its columns, in their order."""
    tables = [each for promised in PROMISED.values() for each in promised["columns"].items()]
    tables = [each for each in tables if each[0].startswith(starts) and not each[0].startswith(but)]
    assert tables
    for name, columns in tables:
        assert [column for column in read(results / name) if column in columns] == columns, name
