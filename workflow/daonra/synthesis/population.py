"""Make the people of every area."""

import zlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from daonra.config.synthesis import Synthesis
from daonra.core.categories import HOUSEHOLD_SIZES
from daonra.harmonise.census.margins import NOT_APPLICABLE, Margins
from daonra.harmonise.seed.respondents import RESTRICTED
from daonra.io.bundles import Tables
from daonra.io.person_files import Columns, Persons
from daonra.synthesis.attributes import further_attribute
from daonra.synthesis.by_ipf import ByIpf
from daonra.synthesis.conditional import Conditional
from daonra.synthesis.from_survey import FromSurvey

METHODS: dict[str, type[ByIpf | Conditional | FromSurvey]] = {
    "ipf": ByIpf,
    "conditional": Conditional,
    "annealing": FromSurvey,
    "genetic": FromSurvey,
    "random": FromSurvey,
}
FIRST_COLUMNS = [
    "age",
    "sex",
    "marital_status",
    "citizenship",
    "recent_immigrant",
    "education",
    "economic_status",
]


def synthesise(margins: Margins, seed: Tables, settings: Synthesis, threads: int = 1) -> Persons:
    """One row a person, in order of area. Each area has its own random numbers, so threads change nothing."""
    method = METHODS[settings.method](margins, seed, settings)
    areas = range(len(margins.area_ids))

    def one_area(area: int) -> Columns:
        def generator(purpose: str) -> np.random.Generator:
            keys = [zlib.crc32(text.encode()) for text in (margins.area_ids[area], purpose)]
            return np.random.default_rng([settings.seed, *keys])

        people = method.people(area, generator("people"))
        for name, attribute in margins.further.items():
            people[name] = further_attribute(people, attribute, margins.tables[name][area], generator(name))
        return people

    if threads == 1 or (settings.method, settings.engine) == ("ipf", "mipfp"):  # R keeps to one thread
        parts = [one_area(area) for area in areas]
    else:
        with ThreadPoolExecutor(threads) as pool:
            parts = list(pool.map(one_area, areas))
    copies = isinstance(method, FromSurvey)
    metadata: dict[str, Any] = {
        "method": settings.method,
        "seed_source": str(seed["about"]["source"].iloc[0]),
    }
    metadata |= {"restricted": True} if copies and RESTRICTED in seed else {}
    labels = {name: [*attribute.labels, NOT_APPLICABLE] for name, attribute in margins.further.items()}
    return Persons(
        _joined(parts), {"area_id": margins.area_ids, "household_size": HOUSEHOLD_SIZES, **labels}, metadata
    )


def _joined(areas: list[Columns]) -> Columns:
    sizes = [len(people["age"]) for people in areas]
    columns: Columns = {
        "person_id": np.arange(sum(sizes), dtype=np.int32),
        "area_id": np.repeat(np.arange(len(areas), dtype=np.uint16), sizes),
    }
    for name in dict.fromkeys([*FIRST_COLUMNS, *areas[0]]):
        columns[name] = np.concatenate([people[name] for people in areas])
    columns["recent_immigrant"] = columns["recent_immigrant"].astype(bool)
    if "drawn_household_id" in columns:  # each area marks the first person of each household
        columns["drawn_household_id"] = np.cumsum(columns["drawn_household_id"], dtype=np.int32) - 1
    return columns
