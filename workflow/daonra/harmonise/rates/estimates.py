"""The CSO's estimates for the State in each year to April: births, deaths, migrants, and people by age."""

from typing import Any

import numpy as np
import pandas as pd

from daonra.core.categories import AGES
from daonra.core.grids import SEXES, grid, long_table
from daonra.harmonise.census.residents import OPEN_AGE, open_out
from daonra.harmonise.rates.migration import FLOWS, MIGRANT_BANDS
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

COMPONENTS = ["births", "deaths", "immigrants", "emigrants"]


def build(sources: Sources, settings: Settings) -> Tables:
    return {"components": components(sources), "migrants": _migrants(sources), "ages": _ages(sources)}


def components(sources: Sources) -> pd.DataFrame:
    """The years that have all four, from PEA15 where it has them and otherwise from the bundled tables."""
    bundled = sources.resource("population_change_2022_2026").set_index("Year")
    years = (1000.0 * bundled[[f"{name}_k" for name in COMPONENTS]]).set_axis(COMPONENTS, axis=1)
    if (table := sources.table("PEA15")) is not None:
        published = table.pivot(index="year", columns="component", values="value").reindex(columns=COMPONENTS)
        years = published.dropna().combine_first(years)
    return years[COMPONENTS].round().rename_axis(index="year", columns=None).reset_index()


def _migrants(sources: Sources) -> pd.DataFrame:
    """Year × flow × sex × broad age, from PEA03 for the years that it has and otherwise from the bundled table."""
    axes: dict[str, Any] = {"flow": FLOWS, "sex": SEXES, "age_from": MIGRANT_BANDS}
    bundled = sources.resource(name := "migration_by_age_sex_2022_2026")
    rows = bundled.melt(["year", "sex", "age_from"], var_name="flow")
    rows = rows.assign(flow=rows["flow"].str.removesuffix("_k"), value=1000 * rows["value"])
    years = _whole_years(rows, sources.describe(name), axes) | _whole_years(
        sources.table("PEA03"), "PEA03", axes
    )
    return long_table(np.array([years[year] for year in sorted(years)]), "people", year=sorted(years), **axes)


def _ages(sources: Sources) -> pd.DataFrame:
    """Year × sex × age. It is empty without PEA11."""
    years = _whole_years(sources.table("PEA11"), "PEA11", {"sex": SEXES, "age": range(OPEN_AGE + 1)})
    people = open_out(np.reshape(list(years.values()), (-1, len(SEXES), OPEN_AGE + 1)), sources)
    return long_table(people, "people", year=list(years), sex=SEXES, age=range(AGES))


def _whole_years(table: pd.DataFrame | None, source: str, axes: dict[str, Any]) -> dict[int, np.ndarray]:
    """The years that have every cell. The CSO's older ones have gaps."""
    if table is None:
        return {}
    rows = table[
        table[list(axes)].isin({name: list(labels) for name, labels in axes.items()}).all(axis=1)
    ].dropna()
    cells = np.prod([len(labels) for labels in axes.values()])
    return {
        year: grid(own, "value", source, **axes) for year, own in rows.groupby("year") if len(own) == cells
    }
