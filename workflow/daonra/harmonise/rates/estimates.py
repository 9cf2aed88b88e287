"""The CSO's estimates of the State's births, deaths and migration in each year to April."""

import pandas as pd

from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

COMPONENTS = ["births", "deaths", "immigrants", "emigrants"]


def build(sources: Sources, settings: Settings) -> Tables:
    return {"components": components(sources)}


def components(sources: Sources) -> pd.DataFrame:
    """The years that have all four, from PEA15 where it has them and otherwise from the bundled tables."""
    bundled = sources.resource("population_change_2022_2026").set_index("Year")
    years = (1000.0 * bundled[[f"{name}_k" for name in COMPONENTS]]).set_axis(COMPONENTS, axis=1)
    if (table := sources.table("PEA15")) is not None:
        published = table.pivot(index="year", columns="component", values="value").reindex(columns=COMPONENTS)
        years = published.dropna().combine_first(years)
    return years[COMPONENTS].round().rename_axis(index="year", columns=None).reset_index()
