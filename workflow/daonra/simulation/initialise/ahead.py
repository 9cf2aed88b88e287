"""On a first run, compiling takes longer than the work. A spare core compiles the last steps meanwhile."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from daonra.bundle import Bundle, Tables
from daonra.categories import ADULT_AGE, NOBODY
from daonra.simulation.initialise.families import form_families
from daonra.simulation.initialise.households import form_households
from daonra.simulation.initialise.rates import FamilyRates


@contextmanager
def compiling_ahead(start_folder: str, threads: int) -> Iterator[None]:
    """The other process only fills the cache of compiled code, so its failure costs nothing but time."""
    if threads < 2:
        yield
        return
    with subprocess.Popen([sys.executable, "-m", __name__, start_folder]):
        yield


def house_one_person(start: Tables) -> None:
    people = {name: np.zeros(1, np.uint8) for name in ("sex", "marital_status", "citizenship")}
    people |= {"age": np.full(1, ADULT_AGE, np.uint8), "area_id": np.zeros(1, np.uint16)}
    starts, head, partner = np.arange(2), np.zeros(1, np.int32), np.full(1, NOBODY, np.int32)
    communal, rates = np.zeros(1, bool), FamilyRates(start)
    form_households(people, starts, head, partner, communal, start["households"][:1], rates)
    form_families(people, starts, partner, communal, rates)


if __name__ == "__main__":
    house_one_person(Bundle(sys.argv[1]))
