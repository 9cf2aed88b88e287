"""The CSO's labels, in their many spellings, as the model's codes. An unknown label gives None."""

import re
from collections.abc import Callable

from daonra.core.geography import (
    AUTHORITIES,
    COUNTIES,
    COUNTY_OF_AUTHORITY,
    STATE,
    find_authority,
    find_county,
    find_region,
    plain,
)

OLDEST = 105
# A label that is understood and not wanted: a total, or a statistic that the model does not use.
SKIP = "skip"
Band = tuple[int, int]
Reader = Callable[[str], object]


def matching(**patterns: str) -> Reader:
    """A reader that gives the name of the first pattern found in the label's plain form."""

    def read(label: str) -> str | None:
        return next((name for name, pattern in patterns.items() if re.search(pattern, plain(label))), None)

    return read


sex = matching(
    F="^(f|females?|wom[ae]n)$", M="^(m|males?|m[ae]n)$", T="^(t|both( sexes)?|all( sexes| persons)?|total)$"
)


def is_total(label: str) -> bool:
    pattern = (
        r"(grand )?totals?( .*)?|all( .*)?|sum|both sexes|(the )?state( total)?|(republic of )?ireland|ie0"
    )
    return bool(re.fullmatch(pattern, plain(label)))


def region(label: str) -> str | None:
    return STATE if is_total(label) else find_region(label)


def authority(label: str) -> str | None:
    return STATE if is_total(label) else find_authority(label)


def electoral_area(label: str) -> str | None:
    """`swords, Dublin` for `Swords, Fingal`. Only the county tells the two Athlones apart."""
    if is_total(label):
        return SKIP
    name, _, place = label.rpartition(",")
    council = find_authority(place)
    county = COUNTIES[COUNTY_OF_AUTHORITY[AUTHORITIES.index(council)]] if council else find_county(place)
    return f"{plain(name)}, {county}" if county and plain(name) else None


def year(label: str) -> int | None:
    found = re.fullmatch(r"([12])[ ,.]?(\d{3})([.,]0+)?", label)
    return int(found[1] + found[2]) if found else None


def quarter(label: str) -> tuple[int, int] | None:
    if found := re.fullmatch(r"(\d{4}) ?q([1-4])", plain(label)):
        return int(found[1]), int(found[2])
    found = re.fullmatch(r"q([1-4]) (\d{4})", plain(label))
    return (int(found[2]), int(found[1])) if found else None


def ages(label: str) -> Band | str | None:
    """The first and last age of a band; a single age is a band of one year."""
    if is_total(label):
        return SKIP
    if label.startswith(("-", "−")):
        return None
    words = plain(label.replace("+", " and over").replace("<", "under "))
    words = re.sub(r" ?\b(aged?|years?|yrs?|old)\b", "", words).strip()
    band = None
    if words == "birth":
        band = 0, 0
    elif found := re.fullmatch(r"(?:under|less than) (\d{1,3})", words):
        band = 0, int(found[1]) - 1
    elif found := re.fullmatch(r"(\d{1,3}) (?:and|or) (?:over|older)", words):
        band = int(found[1]), OLDEST
    elif found := re.fullmatch(r"(\d{1,3})(?: (?:to )?(\d{1,3}))?", words):
        band = int(found[1]), int(found[2] or found[1])
    return band if band and band[0] <= band[1] <= OLDEST else None
