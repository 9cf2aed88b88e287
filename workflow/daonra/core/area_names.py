"""Find the areas that a user names."""

import difflib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.core.errors import DaonraError, unknown
from daonra.core.geography import AUTHORITIES, COUNTIES, find_authority, find_county, plain


def find_area(areas: pd.DataFrame, name: str) -> int:
    """The position of an area given by its id, its name, or `name, county`."""
    return int(choose_areas(areas, [], [name]).argmax())


def choose_areas(areas: pd.DataFrame, counties: Sequence[str], names: Sequence[str]) -> np.ndarray:
    """A mask of the areas that are named or lie in one of the counties; of all, if both lists are empty."""
    chosen = np.full(len(areas), not counties and not names)
    for county in counties:
        chosen |= _in_county(areas, county)
    spellings = areas["name"].map(plain)
    for name in names:
        chosen |= _named(areas, spellings, name)
    return chosen


def _in_county(areas: pd.DataFrame, name: str) -> np.ndarray:
    county, authority = find_county(name), find_authority(name)
    # "Cork" and "County Cork" take in the city; the authority "Cork County" does not.
    if authority and (not county or plain(name).startswith(plain(authority))):
        return (areas["authority"] == authority).to_numpy()
    if not county:
        raise DaonraError(unknown("county", name, {*COUNTIES, *AUTHORITIES}))
    return (areas["county"] == county).to_numpy()


def _named(areas: pd.DataFrame, spellings: pd.Series, name: str) -> np.ndarray:
    found = ((areas["area_id"].str.lower() == name.strip().lower()) | (spellings == plain(name))).to_numpy()
    place, _, county = name.rpartition(",")
    if not found.any() and place:
        found = (spellings == plain(place)).to_numpy() & _in_county(areas, county.strip())
    if found.sum() > 1:
        options = "; ".join(f"{a.name}, {a.authority} ({a.area_id})" for a in areas[found].itertuples())
        raise DaonraError(f"{found.sum()} areas are called '{name}'. Add the county or use the id: {options}")
    if not found.any():
        close = areas[spellings.isin(difflib.get_close_matches(plain(place or name), spellings, n=1))]
        hint = " or ".join(f"'{a.name}, {a.county}'" for a in close.itertuples())
        hint = f" Did you mean {hint}?" if hint else ""
        if len(areas) == len(AUTHORITIES):
            hint += " This run's areas are the local authorities, not EDs."
        raise DaonraError(f"unknown area '{name}'.{hint}")
    return found
