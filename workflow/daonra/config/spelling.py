"""Config values as people type them: `1,000`, `0,02`, `CSO`. The field's type says which is meant."""

import math
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from daonra.core.notation import read_number

_NOTHING = ("null", "none", "~")  # `--config` passes these on as text


def as_meant(value: Any, annotation: Any) -> Any:
    """The value in the spelling that its type expects. What cannot be is left for Pydantic to refuse."""
    kinds = _alternatives(annotation)
    origins = {get_origin(kind) for kind in kinds}
    if isinstance(value, dict):
        items = _items(kinds, dict)
        return {key: as_meant(item, items) for key, item in value.items()} if dict in origins else value
    if isinstance(value, list):
        return [as_meant(item, _items(kinds, list)) for item in value] if list in origins else value
    if isinstance(value, str) and NoneType in kinds and value.lower() in _NOTHING:
        return None
    return _scalar(value, _leaves(annotation))


def _scalar(value: Any, kinds: list[Any]) -> Any:
    if isinstance(value, bool) and bool not in kinds and (int in kinds or float in kinds):
        return str(value).lower()  # Pydantic would take it for 0 or 1
    if not isinstance(value, str):
        return value
    text = value.strip()
    for choice in (choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)):
        if str(choice).casefold() == text.casefold():
            return choice
    if str in kinds or not (int in kinds or float in kinds):
        return value
    text = " ".join(text.replace("\u2013", "-").split())
    # 1,234 is thousands, as in Ireland. A comma is the decimal mark only where it can be nothing else.
    number = (
        read_number(text, ".")
        if "." in text or float not in kinds
        else read_number(text, ".") or read_number(text, ",")
    )
    if number is None or math.isnan(number) or "%" in text:
        return text
    return int(number) if number.is_integer() and "." not in text else number


def _alternatives(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for each in get_args(annotation) for kind in _alternatives(each)]
    return [annotation]


def _items(kinds: list[Any], container: type) -> Any:
    return next((get_args(kind)[-1] for kind in kinds if get_origin(kind) is container), Any)


def _leaves(annotation: Any) -> list[Any]:
    """Many keys take one value in place of a list or a trajectory of them."""
    return [
        leaf
        for kind in _alternatives(annotation)
        for leaf in (_leaves(get_args(kind)[-1]) if get_origin(kind) in (list, dict) else [kind])
    ]
