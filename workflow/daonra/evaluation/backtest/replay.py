"""The real simulation, from an earlier census to the next."""

from collections.abc import Mapping

import pandas as pd

from daonra.config.dwellings import Dwellings
from daonra.config.housing import Housing
from daonra.config.scenario import Scenario
from daonra.core.ages import FIVE_YEAR_BANDS
from daonra.harmonise.census.zones import populations
from daonra.io.atomic import PathLike
from daonra.io.bundles import Tables
from daonra.io.person_files import Persons
from daonra.model.simulate import Simulation
from daonra.outputs.households import household_counts


def replay(
    base: Persons | PathLike, bundles: Mapping[str, Tables], scenario: Scenario, seed: int
) -> pd.DataFrame:
    """Area × five-year band, and `households`, in the last year for which the scenario follows the estimates.

    With the bundle `backtest`, the run is given the dwellings that the later census counted.
    """
    end_year = scenario.follow_estimates_to
    assert end_year is not None
    if "backtest" in bundles and scenario.families.together:
        bundles = {**bundles, "completions": _as_built(bundles["backtest"]["zones"])}
        scenario = scenario.model_copy(update={"dwellings": Dwellings(), "housing": Housing(obsolescence=0)})
    counts = Simulation(base, bundles, scenario, end_year, seed).finish()
    people = counts.tables["area_ages"][:, -1].sum(axis=-1).T / counts.metadata["scale"]
    households = household_counts(counts)[0, :, -1].sum(axis=0)
    return pd.DataFrame(people, columns=list(map(str, FIVE_YEAR_BANDS))).assign(households=households)


def _as_built(areas: pd.DataFrame) -> Tables:
    """The change in each zone's stock, spread evenly over the quarters between the censuses."""
    *_, start, end = sorted(populations(areas))
    stock = areas.groupby("zone").first().reindex(columns=[f"dwellings_{start}", f"dwellings_{end}"])
    quarters = pd.DataFrame(
        [(year - (quarter > 1), quarter) for year in range(start + 1, end + 1) for quarter in (1, 2, 3, 4)],
        columns=["year", "quarter"],
    )
    each = (stock.diff(axis=1).iloc[:, 1] / len(quarters)).dropna().rename("completions").rename_axis("lea")
    return {
        "areas": areas.assign(lea=areas["zone"]),
        "completions": quarters.merge(each.reset_index(), how="cross"),
    }
