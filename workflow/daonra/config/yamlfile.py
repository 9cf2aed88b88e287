"""Read YAML as an editor leaves it, without the guesses by which YAML changes a value's meaning."""

import re
import unicodedata
from pathlib import Path
from typing import Any

import yaml

from daonra.core.errors import DaonraError
from daonra.io.text import read_text

DEEPEST = 30
_TEXT, _NULL = "tag:yaml.org,2002:str", "tag:yaml.org,2002:null"
# Where YAML allows spaces only: after a colon, dash or comma, before a comment, and at the end of a line.
_GAP = re.compile(r"(?<=[:,{\[-])[ \t\xa0]+|[ \t\xa0]+(?=[#}\]]|$)", re.MULTILINE)
_CURLY_QUOTES = re.compile(r"[“„‘].*[”“’]")


def read_yaml(path: Path) -> Any:
    return parse_yaml(read_text(path), path)


def parse_yaml(text: str, path: Path | str) -> Any:
    """`path` names the text in errors."""
    text = _with_spaces(unicodedata.normalize("NFC", text), path)
    try:
        return yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        raise DaonraError(f"{path}: {place}{getattr(error, 'problem', 'not YAML')}") from None


def _with_spaces(text: str, path: Path | str) -> str:
    lines, indents = [], set()
    for number, line in enumerate(text.split("\n"), 1):
        body = line.lstrip(" \t\xa0")
        indent = line[: len(line) - len(body)].replace("\xa0", " ")
        if indent and body and not body.startswith("#"):
            indents.add(indent[0])
            if len(indents) > 1:
                raise DaonraError(
                    f"{path}: line {number}: some lines are indented by tabs and some by spaces"
                )
        lines.append(indent.expandtabs(4) + _GAP.sub(lambda gap: " " * len(gap[0]), body))
    return "\n".join(lines)


class _Loader(yaml.SafeLoader):
    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > DEEPEST:
            raise yaml.MarkedYAMLError(
                problem=f"is nested more than {DEEPEST} deep", problem_mark=self.peek_event().start_mark
            )
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def resolve(self, kind: Any, value: Any, implicit: Any) -> str:
        """An area's id 017001 is not octal, 1:30 is not 90, and a date is text."""
        tag = super().resolve(kind, value, implicit)
        is_odd_number = tag.endswith((":int", ":float")) and re.search(r"^[-+]?0[\dxb]|:", value)
        return _TEXT if is_odd_number or tag.endswith((":timestamp", ":value")) else tag

    def construct_scalar(self, node: Any) -> Any:
        value = super().construct_scalar(node)
        return value[1:-1] if node.style is None and _CURLY_QUOTES.fullmatch(value) else value

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        if node.flow_style:
            node.value = _rejoin_numbers(node.value)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:  # YAML would let it silently replace the first
                    raise yaml.MarkedYAMLError(
                        problem=f"key '{key.value}' is given twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
                if key.tag.endswith(":bool"):  # a scenario named `no` or `off`
                    key.tag = _TEXT
        return super().construct_mapping(node, deep)


def _rejoin_numbers(pairs: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Within braces a comma ends a value, so `{2030: 45,000}` arrives as 45 and a key `000` with none."""
    joined: list[tuple[Any, Any]] = []
    for key, value in pairs:
        last = joined[-1][1] if joined else None
        if (
            isinstance(last, yaml.ScalarNode)
            and (value.tag, value.value) == (_NULL, "")
            and re.fullmatch(r"[\d.]+", str(key.value))
            and key.start_mark.index == last.end_mark.index + 1
        ):
            last.tag, last.value, last.end_mark = _TEXT, f"{last.value},{key.value}", key.end_mark
        else:
            joined.append((key, value))
    return joined
