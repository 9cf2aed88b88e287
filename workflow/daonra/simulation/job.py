"""A simulation from files to files."""

from collections.abc import Mapping
from pathlib import Path

from daonra.bundle import open_bundles
from daonra.config.scenario import Scenario
from daonra.personfile import read_persons
from daonra.simulation.simulate import Simulation
from daonra.simulation.snapshots import BASE_COLUMNS


def start_simulation(inputs: Mapping[str, str], scenario: str, end_year: int, seed: int) -> Simulation:
    """`inputs` has `population` and the bundles' folders; `scenario` is JSON."""
    base = read_persons(Path(inputs["population"]), BASE_COLUMNS)
    return Simulation(base, open_bundles(inputs), Scenario.model_validate_json(scenario), end_year, seed)
