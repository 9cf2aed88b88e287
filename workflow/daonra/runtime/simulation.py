"""A simulation from files to files."""

from collections.abc import Mapping
from pathlib import Path

from daonra.config.scenario import Scenario
from daonra.engine.snapshots import BASE_COLUMNS
from daonra.io.bundles import open_bundles
from daonra.io.person_files import read_persons
from daonra.model.simulate import Simulation


def start_simulation(inputs: Mapping[str, str], scenario: str, end_year: int, seed: int) -> Simulation:
    """`inputs` has `population` and the bundles' folders; `scenario` is JSON."""
    base = read_persons(Path(inputs["population"]), BASE_COLUMNS)
    return Simulation(base, open_bundles(inputs), Scenario.model_validate_json(scenario), end_year, seed)
