"""Ireland's local authorities, counties and regions. A position in these tuples is the code in arrays."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from daonra.core.paths import RESOURCES

with (RESOURCES / "geography" / "authorities.csv").open(encoding="utf-8") as _file:
    _ROWS = list(csv.DictReader(_file))

STATE = "Ireland"
AUTHORITIES = tuple(row["authority"] for row in _ROWS)
AUTHORITY_CODES = tuple(row["code"] for row in _ROWS)
COUNTIES = tuple(sorted({row["county"] for row in _ROWS}))
REGIONS = tuple(sorted({row["region"] for row in _ROWS}))
COUNTY_OF_AUTHORITY = np.array([COUNTIES.index(row["county"]) for row in _ROWS])
REGION_OF_COUNTY = np.array(
    [REGIONS.index(next(row["region"] for row in _ROWS if row["county"] == county)) for county in COUNTIES]
)


@lru_cache(1 << 15)
def plain(name: str) -> str:
    """A name without accents, case or punctuation, for comparing spellings."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[a-z0-9]+", letters.lower()))


def _key(name: str) -> str:
    words = plain(name).split()
    city = "city" in words and "county" not in words
    filler = {"co", "county", "council", "city", "and", "region"}
    return "".join(word for word in words if word not in filler).removesuffix("s") + "city" * city


_AUTHORITY_BY_KEY = {_key(name): name for name in AUTHORITIES} | {
    code.lower(): name for code, name in zip(AUTHORITY_CODES, AUTHORITIES, strict=True)
}
_COUNTY_BY_KEY = {_key(name): name for name in COUNTIES}
_REGION_BY_KEY = {_key(name): name for name in REGIONS}


def find_authority(name: str) -> str | None:
    """The authority with this name or SAPS code, however it is spelt. "Cork" alone is Cork County."""
    return _AUTHORITY_BY_KEY.get(_key(name)) or _AUTHORITY_BY_KEY.get(plain(name))


def find_county(name: str) -> str | None:
    return _COUNTY_BY_KEY.get(_key(name))


def find_region(name: str) -> str | None:
    return _REGION_BY_KEY.get(_key(name))


def county_codes(names: Iterable[str]) -> np.ndarray:
    return np.array([COUNTIES.index(name) for name in names], np.int64)


def authority_codes(names: Iterable[str]) -> np.ndarray:
    return np.array([AUTHORITIES.index(name) for name in names], np.int64)


def by_region(values: np.ndarray) -> np.ndarray:
    """Add up an array whose first axis is counties into one whose first axis is regions."""
    return np.stack([values[region == REGION_OF_COUNTY].sum(axis=0) for region in range(len(REGIONS))])


def by_county(values: np.ndarray) -> np.ndarray:
    """Add up an array whose first axis is authorities into one whose first axis is counties."""
    return np.stack([values[county == COUNTY_OF_AUTHORITY].sum(axis=0) for county in range(len(COUNTIES))])
