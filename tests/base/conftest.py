"""A made-up census of small areas, cheap enough to initialise many times."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from daonra.base.population import initialise
from daonra.config.population import StartSettings
from daonra.core.categories import AGES, Education, Marital, Status
from daonra.core.geography import REGIONS
from daonra.engine.streams import pick
from daonra.harmonise.census import households as households_bundle
from daonra.harmonise.census import start as start_bundle
from daonra.harmonise.census.areas import area_table
from daonra.harmonise.rates import study
from daonra.io.person_files import Persons
from daonra.sources.store import Sources

SHRINK = 40  # the made-up State is this many times smaller than the real one
HOLIDAY_VILLAGE = 4
STUDY = study.build(Sources(), {})


@pytest.fixture(scope="session")
def bundled():
    return start_bundle.build(Sources(), {"geography": "ed"})


@pytest.fixture(scope="session")
def areas():
    """Three areas an authority. One name is used in every authority, and one area is full of visitors."""
    table = area_table(Sources(), "ed").loc[np.repeat(range(31), 3)].reset_index(drop=True)
    table["area_id"] += np.tile(["-a", "-b", "-c"], 31)
    table["name"] = [
        name for a in table["authority"][::3] for name in (f"{a} Urban", f"{a} Rural", "Kilbride")
    ]
    table["population"] = (table["population"] / SHRINK * np.tile([0.6, 0.35, 0.05], 31)).round()
    table["persons_in_households"] = (table["population"] * 0.98).round()
    table.loc[HOLIDAY_VILLAGE, ["name", "population"]] = "=Páirc Saoire", 3000
    return table


@pytest.fixture(scope="session")
def start(bundled, areas):
    shares = bundled["households"].filter(like="size_").sum()
    counts = np.outer(areas["persons_in_households"], shares / (shares @ np.arange(1, 9))).round()
    households = pd.DataFrame(counts, columns=shares.index).assign(
        largest=8, persons=areas["persons_in_households"], estimated=False
    )
    residents = bundled["residents"].assign(persons=lambda table: table["persons"] / SHRINK)
    return bundled | {"households": households, "residents": residents}


@pytest.fixture(scope="session")
def census(areas, start):
    rng = np.random.default_rng(0)
    area = np.repeat(np.arange(len(areas)), areas["population"].astype(int))
    region = np.array([REGIONS.index(name) for name in areas["region"]])
    weights = start["residents"]["persons"].to_numpy().reshape(len(REGIONS), -1)
    sex, age = np.divmod(pick(weights, region[area], rng.random(len(area))), AGES)

    def chance(ages, chances):
        return rng.random(len(age)) < np.interp(age, ages, chances)

    marital = np.where(chance([23, 40, 70, 95], [0, 0.65, 0.7, 0.2]), Marital.MAR, Marital.SGL)
    marital[(marital == Marital.SGL) & chance([35, 85], [0, 0.8])] = Marital.WID
    status = np.where(chance([17, 20, 24, 30, 60], [0.97, 0.7, 0.15, 0.03, 0]), Status.S, Status.W)
    status[age < 15] = Status.NA
    education = np.where(age < 25, Education.LS, rng.integers(Education.P, Education.D, len(age)))
    education[(age > 18) & (age < 25)] = Education.US
    education[rng.random(len(age)) < 0.1] = Education.NS
    education[status != Status.W] = Education.NA
    coded = {
        "age": age,
        "sex": sex,
        "marital_status": marital,
        "citizenship": (rng.random(len(age)) < 0.15) * rng.integers(1, 4, len(age)),
        "education": education,
        "economic_status": status,
        "social_class": rng.integers(0, 2, len(age)),
        "household_size": (rng.random(len(age)) < 0.02) * 1,
    }
    columns = {"person_id": np.arange(len(age), dtype=np.int32), "area_id": area.astype(np.uint16)}
    labels = {
        "area_id": list(areas["area_id"]),
        "social_class": ["A", "B"],
        "household_size": ["2", "communal"],
    }
    return Persons(columns | {k: v.astype(np.uint8) for k, v in coded.items()}, labels, {"restricted": True})


@pytest.fixture(scope="session")
def tables(areas, start):
    """The bundles that the base population is made from."""
    state = households_bundle.build(Sources(), {"geography": "ed"})
    families = state["families"].iloc[np.zeros(len(areas), int)].reset_index(drop=True)
    return {
        "areas": {"areas": areas},
        "start": start,
        "study": STUDY,
        "households": state | {"families": families},
    }


@pytest.fixture(scope="session")
def initialised(census, tables):
    @cache
    def at(**settings):
        return initialise(census, tables, StartSettings(**settings))

    return at
