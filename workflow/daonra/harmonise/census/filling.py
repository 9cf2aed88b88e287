"""Tables that a file of areas lacks, estimated from each area's authority."""

import re

import numpy as np
import pandas as pd

from daonra.core.raking import normalised, share
from daonra.core.rounding import round_systematically, split
from daonra.sources.cso.saps import AGE_CODES, POPULATION, has_ages, table_of

SIZE_CODES = [f"T5_2_{size}PH" for size in (*range(1, 8), "GE8")]
SIZES = np.arange(1, len(SIZE_CODES) + 1)
HOUSEHOLDS = ("T5_2_TH", "T6_1_TH", "T6_8_O")
# What a column is in proportion to: the first of these that the areas have, or else their people.
GUIDES = {r"T[56]_.*H|T6_8_.*": HOUSEHOLDS, r"T[56]_.*P": ("T5_2_TP",), r"T4_.*": ("T4_5TP",)}
# An assumption: with more people a household than this, the rest live in halls, homes or prisons.
MEAN_SIZES = (1.05, 4.0)


def filled(areas: pd.DataFrame, authorities: pd.DataFrame) -> pd.DataFrame:
    """The areas, in order of authority, with every column that only the authorities have."""
    pattern = authorities.set_index("authority").filter(regex=r"^T\d").loc[areas["authority"]]
    known = {name: areas[name].to_numpy() for name in areas if table_of(name)}
    lacking = {name: pattern[name].to_numpy() for name in pattern if name not in known}
    if not lacking or POPULATION not in known or POPULATION not in pattern:
        return areas
    published = set(known)

    def in_proportion(column: str, *guides: str) -> np.ndarray:
        guide = next(name for name in (*guides, POPULATION) if name in known and name in pattern)
        return pattern[column].to_numpy() * share(known[guide], pattern[guide].to_numpy())

    if not has_ages(known) and has_ages(pattern):
        known = _ages(known, pattern) | known
    if "T5_2" not in map(table_of, known) and {*SIZE_CODES, "T5_2_TH", "T5_2_TP", "T5_2_GE8PP"} <= set(
        lacking
    ):
        known |= _household_sizes(in_proportion("T5_2_TH", *HOUSEHOLDS), in_proportion("T5_2_TP"), pattern)
    for column in [name for name in lacking if name not in known]:
        # The same category for both sexes, or in households for persons, is the best guide of all.
        twins = [
            column[:-1] + end for end in "THP" if column[-1] in "MFHP" and column[:-1] + end in published
        ]
        guides = next((names for form, names in GUIDES.items() if re.fullmatch(form, column)), ())
        known[column] = round_systematically(in_proportion(column, *twins, *guides), 0.5)
    return pd.concat([areas, pd.DataFrame({name: known[name] for name in lacking}, areas.index)], axis=1)


def _ages(known: dict[str, np.ndarray], pattern: pd.DataFrame) -> dict[str, np.ndarray]:
    """The authority's ages, adding up to each area's own men and women."""
    shares = np.stack([pattern[[f"T1_1AGE{age}{sex}" for age in AGE_CODES]].to_numpy() for sex in "MF"], 1)
    if {"T1_1AGETM", "T1_1AGETF"} <= set(known):
        by_sex = np.column_stack([known["T1_1AGETM"], known["T1_1AGETF"]])
    else:
        by_sex = split(shares.sum(axis=2), known[POPULATION], 0.5)
    counts = split(shares, by_sex, np.random.default_rng(0).random(by_sex.shape))
    counts = np.dstack([counts, counts.sum(axis=2)])
    tables = {"M": counts[:, 0], "F": counts[:, 1], "T": counts.sum(axis=1)}
    return {
        f"T1_1AGE{age}{sex}": table[:, at]
        for sex, table in tables.items()
        for at, age in enumerate([*AGE_CODES, "T"])
    }


def _household_sizes(
    households: np.ndarray, persons: np.ndarray, pattern: pd.DataFrame
) -> dict[str, np.ndarray]:
    """The authority's households by size, tilted to each area's own people a household."""
    largest = np.maximum(
        share(pattern["T5_2_GE8PP"].to_numpy(), pattern[SIZE_CODES[-1]].to_numpy()), SIZES[-1]
    )
    mean, shares = share(persons, households).clip(*MEAN_SIZES), normalised(pattern[SIZE_CODES].to_numpy(), 1)
    for _ in range(30):  # Newton's method, in steps of limited size
        step = share(mean - shares @ SIZES, shares @ SIZES**2 - (shares @ SIZES) ** 2).clip(-0.5, 0.5)
        shares = normalised(shares * np.exp(np.outer(step, SIZES)), 1)
    counts = split(shares, round_systematically(households, 0.5), np.random.default_rng(0).random(len(mean)))
    people = np.column_stack([counts[:, :-1] * SIZES[:-1], np.rint(counts[:, -1] * largest).astype(np.int64)])
    codes = [*SIZE_CODES, "T5_2_TH"]
    return {
        code[:-1] + unit: column
        for unit, table in {"H": counts, "P": people}.items()
        for code, column in zip(codes, [*table.T, table.sum(axis=1)], strict=True)
    }
