"""Make the people of every area."""

import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from daonra.bundle import Tables
from daonra.config.synthesis import Synthesis
from daonra.harmonise.cells import HOUSEHOLD_SIZES
from daonra.harmonise.margins import NOT_APPLICABLE, Margins
from daonra.personfile import Columns, Persons
from daonra.synthesis.attributes import further_attribute
from daonra.synthesis.by_ipf import ByIpf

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
    method = ByIpf(margins, seed, settings)

    def one_area(area: int) -> Columns:
        def generator(purpose: str) -> np.random.Generator:
            keys = [zlib.crc32(text.encode()) for text in (margins.area_ids[area], purpose)]
            return np.random.default_rng([settings.seed, *keys])

        people = method.people(area, generator("people"))
        for name, attribute in margins.further.items():
            people[name] = further_attribute(people, attribute, margins.tables[name][area], generator(name))
        return people

    with ThreadPoolExecutor(threads) as pool:
        areas = list(pool.map(one_area, range(len(margins.area_ids))))
    sizes = [len(people["age"]) for people in areas]
    columns = {
        "person_id": np.arange(sum(sizes), dtype=np.int32),
        "area_id": np.repeat(np.arange(len(areas), dtype=np.uint16), sizes),
    }
    for name in dict.fromkeys([*FIRST_COLUMNS, *areas[0]]):
        columns[name] = np.concatenate([people[name] for people in areas])
    columns["recent_immigrant"] = columns["recent_immigrant"].astype(bool)
    labels = {name: [*attribute.labels, NOT_APPLICABLE] for name, attribute in margins.further.items()}
    return Persons(columns, {"area_id": margins.area_ids, "household_size": HOUSEHOLD_SIZES, **labels})
