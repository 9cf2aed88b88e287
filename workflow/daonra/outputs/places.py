"""A scenario's results for authorities, electoral areas, towns and the user's own places."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from daonra.areas.planned import planned_dwellings
from daonra.config.scenario import Scenario
from daonra.core.ages import FIVE_YEAR_BANDS
from daonra.core.geography import county_codes
from daonra.core.grids import SEXES
from daonra.core.raking import share
from daonra.harmonise.census.gazetteer import AGE_COLUMNS
from daonra.io.bundles import Tables
from daonra.io.run_counts import RunCounts, measure
from daonra.outputs.area_measures import age_groups
from daonra.outputs.households import dwelling_counts, household_counts
from daonra.outputs.ranges import area_ranges
from daonra.outputs.towns import TownParts

NAMES = ["year", "level", "place_id", "name", "county"]
FIRST = [*NAMES, "population", "low_80", "high_80", "age_0_14", "age_15_64", "age_65_plus"]
FIRST += ["primary_school_age", "secondary_school_age", "households", "dwellings"]


def place_table(mean: RunCounts, bundles: Mapping[str, Tables], scenario: Scenario) -> pd.DataFrame:
    """A row for each year and place: the columns of places.csv, and then AGE_COLUMNS."""
    areas, places = bundles["areas"]["areas"], bundles["places"]["places"][[*NAMES[1:], "authority"]]
    position = pd.Index(areas["area_id"]).get_indexer
    parts = bundles["places"]["shares"].assign(area=lambda rows: position(rows["area_id"]))
    area, is_town = parts["area"].to_numpy(), (parts["level"] == "town").to_numpy()
    ages, homes = mean.tables["area_ages"].transpose(1, 2, 3, 0), dwelling_counts(mean)
    households = household_counts(mean)[0].sum(axis=0)

    of_homes = {
        name: np.tile(parts["share"].to_numpy(), (len(ages), 1)) for name in ("households", "dwellings")
    }
    people = ages[:, area] * parts["share"].to_numpy()[:, None, None]
    if is_town.any():
        sites = planned_dwellings(bundles.get("plans", {}), scenario).assign(
            area=lambda rows: position(rows["area_id"])
        )
        towns = TownParts(parts[is_town], bundles["places"].get("towns"), mean, sites)
        people[:, is_town] = ages[:, area[is_town]] * towns.of_people(
            ages[0], areas["population"].to_numpy(), households[0]
        )
        of_homes["households"][:, is_town] = towns.of_homes("households", households[0])
        of_homes["dwellings"][:, is_town] = towns.of_homes("dwellings", homes["dwellings"][0])

    columns = age_groups(people.sum(axis=2), county_codes(areas["county"])[area], mean)
    columns |= {
        "population": people.sum(axis=(2, 3)),
        "households": households[:, area] * of_homes["households"],
    }
    columns["dwellings"] = homes["dwellings"][:, area] * of_homes["dwellings"]
    lost = homes["dwellings_lost"][:, area] * of_homes["dwellings"]
    change = np.diff(columns["dwellings"], axis=0, prepend=columns["dwellings"][:1])
    columns |= {"completions": (change + lost).clip(min=0), "dwellings_lost": lost}
    columns |= _by_people(
        mean,
        area,
        columns["population"],
        share(columns["age_15_64"], ages[..., 3:13].sum(axis=(2, 3))[:, area]),
    )
    columns |= dict(zip(AGE_COLUMNS, people.reshape(*people.shape[:2], -1).transpose(2, 0, 1), strict=True))

    keys = ["level", "place_id"]
    place = pd.MultiIndex.from_frame(places[keys]).get_indexer(pd.MultiIndex.from_frame(parts[keys]))
    adding = csr_array((np.ones(len(parts)), (place, np.arange(len(parts)))))
    columns = {name: (adding @ values.T).T for name, values in columns.items()}
    errors, total = (
        pd.concat([bundles["ranges"]["area_errors"], bundles["ranges"]["place_errors"]]),
        columns["population"],
    )
    columns["low_80"], columns["high_80"] = area_ranges(
        errors, total[0], total, np.arange(len(total))[:, None]
    )
    table = (
        places.iloc[np.tile(places.index, len(total))]
        .reset_index(drop=True)
        .assign(year=np.repeat(mean.years, len(places)))
    )
    table = table.join(pd.DataFrame({name: values.ravel() for name, values in columns.items()}))
    return table[list(dict.fromkeys([*FIRST, *table]))]


def place_ages(table: pd.DataFrame) -> pd.DataFrame:
    rows = (
        table[NAMES].astype(dict.fromkeys(NAMES[1:], "category")).iloc[table.index.repeat(len(AGE_COLUMNS))]
    )
    return rows.reset_index(drop=True).assign(
        sex=np.tile(np.repeat(SEXES, len(FIVE_YEAR_BANDS)), len(table)),
        age_from=np.tile(FIVE_YEAR_BANDS, len(SEXES) * len(table)),
        population=table[AGE_COLUMNS].to_numpy().ravel(),
    )


def _by_people(
    mean: RunCounts, area: np.ndarray, people: np.ndarray, of_working_age: np.ndarray
) -> dict[str, np.ndarray]:
    """What is counted only for whole EDs is shared by people. Moves within Ireland are what is left to explain."""

    def counted(name: str) -> np.ndarray:
        return measure(mean.tables, "areas", name)[:, area]

    own = share(people, counted("population"))
    columns = {"at_work": counted("at_work") * of_working_age}
    columns |= {
        name: counted(name) * own for name in ("immigrant_origin", "foreign_origin", "births", "deaths")
    }
    columns["net_international"] = (counted("immigrants") - counted("emigrants")) * own
    explained = columns["births"] - columns["deaths"] + columns["net_international"]
    return columns | {"net_internal": np.diff(people, axis=0, prepend=people[:1]) - explained}
