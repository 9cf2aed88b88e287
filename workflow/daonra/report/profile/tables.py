"""What a planner needs of one local authority for a housing strategy."""

import numpy as np
import pandas as pd

from daonra.core.ages import FIVE_YEAR_BANDS, band_labels
from daonra.harmonise.census.gazetteer import AGE_COLUMNS
from daonra.io.run_counts import HOUSEHOLDS_BY_SIZE
from daonra.report import about
from daonra.report.results import Results

MEASURES = [
    *(
        "population",
        "low_80",
        "high_80",
        "households",
        "dwellings",
        "primary_school_age",
        "secondary_school_age",
    ),
    *("age_0_14", "age_15_64", "age_65_plus", "age_85_plus", "at_work"),
]
SMALLER = {"lea": "Electoral areas", "town": "Towns"}
LEAST_INSIDE = 0.05  # of a place's people, for it to be listed under an authority


def profile_tables(results: Results, authority: str) -> dict[str, tuple[str, pd.DataFrame]]:
    """A table's name → what it holds, and its rows."""
    places = results.table("place_rows")
    own = places[(places["level"] == "authority") & (places["name"] == authority)].set_index("year")
    ages = own[AGE_COLUMNS].to_numpy().reshape(len(own), -1, len(FIVE_YEAR_BANDS)).sum(axis=1)
    types = results.of(authority, "authority", "household_types").query("household_type != 'communal'")
    types = types.pivot(columns="household_type", values="households")[types["household_type"].unique()]
    runs = results.table("mean_areas")
    inside = runs["area_id"].isin(results.areas.loc[results.areas["authority"] == authority, "area_id"])
    sizes = (
        runs[inside]
        .groupby(runs["year"].astype(int))[list(HOUSEHOLDS_BY_SIZE)]
        .sum()
        .where(own["households"].notna())
    )
    tables = {
        "Summary": (
            "Usual residents in April, with an 80% range, and their homes, schools and work.",
            own[MEASURES],
        ),
        "Ages": ("People by five-year band.", pd.DataFrame(ages, own.index, band_labels(FIVE_YEAR_BANDS))),
        "Households": ("Private households by type and by size.", types.join(sizes)),
        "Dwellings": (
            "`needed` is the year's new households and the dwellings lost. `built` is the scenario's building, and "
            "`counted` the CSO's completions. In years when building is given, households are those that found a home.",
            _dwellings(results, own, authority),
        ),
    }
    tables = {name: (note, table.reset_index()) for name, (note, table) in tables.items()}
    note = (
        "Each is given whole. `share_in_authority` is the percent of its people who live in this authority."
    )
    for at, (level, rows) in enumerate(
        _smaller(results, authority).merge(places).groupby("level", sort=False)
    ):
        table = rows[["name", "place_id", "share_in_authority", "year", *MEASURES]]
        # A sheet's name allows few characters.
        name = SMALLER.get(str(level), f"Own places {at + 1}")
        tables[name] = (note if level in SMALLER else f"{level}. {note}", table.reset_index(drop=True))
    return tables | {"Inputs": ("The origin and checksum of every input.", about.origins(results))}


def _dwellings(results: Results, own: pd.DataFrame, authority: str) -> pd.DataFrame:
    counted = results.bundles["housing"]["completions"]
    table = pd.DataFrame({"new_households": own["households"].diff(), "lost": own["dwellings_lost"]})
    return table.assign(
        needed=table["new_households"] + table["lost"],
        built=own["completions"],
        counted=counted[counted["authority"] == authority].set_index("year")["completions"].astype(float),
    ).iloc[1:]


def _smaller(results: Results, authority: str) -> pd.DataFrame:
    parts = results.bundles["places"]["shares"].query("level != 'authority'").merge(results.areas)
    people = parts["share"] * parts["population"] + 1e-9
    totals = pd.DataFrame({"all": people, "inside": np.where(parts["authority"] == authority, people, 0)})
    totals = totals.groupby([parts["level"], parts["place_id"]]).sum()
    share = (100 * totals["inside"] / totals["all"]).rename("share_in_authority").reset_index()
    return results.places[["level", "place_id"]].merge(
        share[share["share_in_authority"] >= 100 * LEAST_INSIDE]
    )
