"""The real simulation, from an earlier census to the next."""

from collections.abc import Mapping

import pandas as pd

from daonra.config.scenario import Scenario
from daonra.core.ages import FIVE_YEAR_BANDS
from daonra.io.atomic import PathLike
from daonra.io.bundles import Tables
from daonra.io.person_files import Persons
from daonra.model.simulate import Simulation


def replay(
    base: Persons | PathLike, bundles: Mapping[str, Tables], scenario: Scenario, seed: int
) -> pd.DataFrame:
    """Area × five-year band: real people in the last year for which the scenario follows the estimates."""
    assert scenario.follow_estimates_to is not None
    counts = Simulation(base, bundles, scenario, scenario.follow_estimates_to, seed).finish()
    people = counts.tables["area_ages"][:, -1].sum(axis=-1).T / counts.metadata["scale"]
    return pd.DataFrame(people, columns=list(map(str, FIVE_YEAR_BANDS)))
