"""Years as planners write them, in a cell or at the head of a column."""

import re

from daonra.core.geography import plain

_YEAR = r"(?:19|2[01])\d\d"
# Words beside a year in a header. GIS programs and R put a letter before one that begins with a digit.
_BESIDE = re.compile(
    r"(?<![a-z])(?:fy|yr?|year|[fx]|units?|homes|dwellings|completions|no|of|in)(?![a-z])\.?|[_()']"
)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# Only the year matters, so the day and month may come in either order.
_DAY_AND_MONTH = rf"(?:\d\d?[-/.]\d\d?|(?:\d\d?(?:st|nd|rd|th)?[- ])?{_MONTH}(?: \d\d?)?,?)"
_DATE = re.compile(
    rf"(?:({_YEAR})[-/.]\d\d?[-/.]\d\d?|{_DAY_AND_MONTH}[-/. ]({_YEAR}))"
    r"(?:[ t]\d\d?:[\d:.+ apmz-]+)?"
)


def read_years(cell: str) -> range | None:
    """2028; 2027/28, which ends in 2028; the span 2027-2030; or a date's year."""
    text = _BESIDE.sub(" ", cell.lower()).strip()
    if found := re.fullmatch(r"([12])[ ,.]?(\d{3})(?:[.,]0+)?", text):
        return range(year := int(found[1] + found[2]), year + 1)
    if found := re.fullmatch(rf"({_YEAR}) *(/|-|–|—|to| ) *({_YEAR}|\d\d)", text):
        first = int(found[1])
        last = int(found[3]) + first // 100 * 100 * (len(found[3]) == 2)
        is_split = last == first + 1 and (found[2] == "/" or len(found[3]) == 2)
        return range(last if is_split else first, last + 1) or None
    if found := re.fullmatch(rf"q[1-4] ?({_YEAR})|({_YEAR}) ?q[1-4]", plain(text)):
        return range(year := int(found[1] or found[2]), year + 1)
    if found := _DATE.fullmatch(cell.lower()):
        return range(year := int(found[1] or found[2]), year + 1)
    return None
