"""Which of a user's own figures a run will pass over, or scale to something else."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from daonra.config.doubts import about_table
from daonra.core.categories import BASE_YEAR
from daonra.core.geography import STATE
from daonra.core.grids import SEXES
from daonra.core.life_tables import life_expectancy
from daonra.sources.formats.sheet import describe
from daonra.sources.schemas import SCHEMAS
from daonra.sources.store import Sources

ROUNDING = 1000  # people: more than rounding to the hundred can explain
NOTICEABLE = 0.005  # a change in a table's total


class Unread(NamedTuple):
    why: str = "no model reads it"
    columns: str = ""  # without any, all of them
    rows: str = ""  # a query, which may use @census, @years (those of `beside`) and @with_blanks
    beside: str = ""  # only in a run that has this source, or this column of it
    without_eds: bool = False  # only in a run by local authority


def _counted(column: str = "", columns: str = "", rows: str = "") -> Unread:
    return Unread(
        "the census's own counts are used; replace `saps_authority` and `saps_ed`",
        columns,
        rows,
        f"saps_authority {column}",
    )


_EARLIER = Unread("a run from an earlier census may not know it", rows=f"@census < {BASE_YEAR}")

_NO_EDS = Unread("this run has no EDs", without_eds=True)

UNREAD = {
    "ed_crosswalk": [_NO_EDS],
    "ed_town_shares_2022": [_NO_EDS],
    "building_propensity": [
        _NO_EDS._replace(rows="name != 'vacancy'"),
        Unread(
            "it was fitted to another census", rows=f"(fitted_to < {BASE_YEAR}) != (@census < {BASE_YEAR})"
        ),
    ],
    "county_fertility": [Unread("only 2012 to 2016 are read", rows="not 2012 <= year <= 2016")],
    "county_migration_2022": [_EARLIER],
    "cso_projected_life_expectancy": [
        Unread("a scenario's `mortality` sets other years", rows=f"year != {BASE_YEAR}")
    ],
    "cso_projected_net_international_migration": [
        _EARLIER,
        Unread("its `basis` is not `cso`", rows="basis != 'cso'"),
    ],
    "dwelling_parameters": [_counted("T6_2_16LH", rows="name == 'new_household_size'")],
    "education_courses": [
        Unread(
            "`education_parameters` has the trend of early school leavers",
            "annual_dropout_rate",
            "level in ['P', 'LS', 'US']",
        )
    ],
    "education_levels": [Unread("the levels have a fixed order", "rank")],
    "families_2022": [_counted("T5_1T_P")],
    "households_by_county_2022": [
        _counted("T5_2_TH"),
        Unread("`population_by_authority_2022` has its households", rows="county != 'Cork'"),
    ],
    "housing_stock_2022": [_counted("T6_8_T"), Unread(columns="occupied temporarily_absent vacant")],
    "ilo_rates_by_age_sex_2022": [Unread(columns="unemployment_percent")],
    "international_migrants_region": [_counted("T2_3OI", "immigrant_share")],
    "labour_transitions": [
        Unread(columns="thousands"),
        Unread("a year with a blank is left out", rows="year in @with_blanks"),
    ],
    "migration_by_age_sex_2022_2026": [
        Unread("PEA03 has that year; replace it instead", rows="year in @years", beside="PEA03"),
        Unread("the run starts after that year", rows="year <= @census"),
    ],
    "mover_age_tilts": [_EARLIER],
    "population_by_authority_2022": [_counted(), Unread(columns="county")],
    "population_by_county_sex_2022": [
        _counted()._replace(
            why="the projection uses the census's own counts, and only `gravity.csv` reads it"
        )
    ],
    "population_change_2022_2026": [
        Unread("PEA15 has that year; replace it instead", rows="Year in @years", beside="PEA15"),
        Unread("the run starts after that year", rows="Year <= @census"),
        Unread(
            "it follows from the others",
            "natural_increase_k net_migration_k population_change_k population_k",
        ),
    ],
    "state_margins_2022": [Unread("`marital_status_by_age_sex_2022` is used", rows="table == 'T1_2'")],
    "state_shares_2022": [_counted(rows="table not in ['T5_2', 'T10_4']")],
    "within_county_movers_2022": [_counted("T2_3EC")],
}

_WEIGHTS = "they are weights, which count only against one another"
_FERTILITY = "births are scaled to a scenario's `fertility.tfr`, so only the pattern by age and place counts"
_RESIDENTS = "each region is scaled to its residents in `population_by_region_2022` or PEA04"
SCALED = {
    **dict.fromkeys(
        ("birth_spacing", "living_apart_by_age", "migrant_age_weights", "parent_weights", "sibling_age_gaps"),
        _WEIGHTS,
    ),
    **dict.fromkeys(("age_profiles", "mover_age_tilts", "labour_transitions", "state_shares_2022"), _WEIGHTS),
    **dict.fromkeys(("fertility_rates_2022", "county_fertility"), _FERTILITY),
    **dict.fromkeys(("population_by_authority_2022", "population_by_county_sex_2022"), _RESIDENTS),
    **dict.fromkeys(
        (
            "citizenship_by_sex_2022",
            "labour_by_citizenship_2022",
            "marital_status_by_age_sex_2022",
            "families_2022",
        ),
        "they are scaled to the population, so only their proportions count",
    ),
    "headship_rates_2022": "they are scaled to each authority's households in the census",
    "births_by_sex_2022": "only the ratio of the sexes counts",
    "cso_projected_net_international_migration": "a scenario's `migration` sets the total that it shares out",
    "marriages_by_year": "`marriage_parameters` sets the rate in the last year, and the others follow in proportion",
    "migration_by_age_sex_2022_2026": "they are scaled to the totals in `population_change_2022_2026`",
}
# What is always so of a user's own copy of a source.
OF_SOURCES = {
    "VSA32": "Your VSA32 is scaled to each scenario's life expectancy, so only its pattern by age counts.",
    "VSA104": f"With your VSA104, {_FERTILITY}.",
    "PEA25": "Your PEA25 changes no result: it is read only to check PEA23.",
}


def unheeded(sources: Sources, own: Collection[str], by_ed: bool = True) -> list[str]:
    """Warnings and plain notices about the tables in `own`."""
    said = [OF_SOURCES[name] for name in own if name in OF_SOURCES]
    said += [about_table("PEA04", doubt) for doubt in _regional_totals(sources)] if "PEA04" in own else []
    for name in sorted(SCHEMAS.keys() & own):
        table, bundled = sources.resource(name), Sources().resource(name)
        if table.equals(bundled):
            said.append(f"Your {name} has the same figures as the bundled one.")
        elif keys := SCHEMAS[name].keys:
            before = table[keys].merge(bundled, how="left")
            doubts = [*_unread(name, table, before, sources, by_ed)] or [*_scaled(name, table, before, own)]
            said += [about_table(name, doubt) for doubt in doubts]
    return said


def _unread(
    name: str, table: pd.DataFrame, before: pd.DataFrame, sources: Sources, by_ed: bool
) -> Iterator[str]:
    changed = table.ne(before) & (table.notna() | before.notna())
    changed = changed.drop(columns=SCHEMAS[name].keys)
    for unread in UNREAD.get(name, ()):
        source, _, needed = unread.beside.partition(" ")
        other = sources.table(source) if source else pd.DataFrame()
        if other is None or (needed and needed not in other) or (unread.without_eds and by_ed):
            continue
        known = {
            "census": sources.census.year,
            "years": other.dropna()["year"].unique().tolist() if "year" in other else [],
            "with_blanks": table.loc[table.isna().any(axis=1), table.columns[0]].tolist(),
        }
        rows = table.eval(unread.rows, local_dict=known) if unread.rows else True
        lost = changed.loc[pd.Series(rows, table.index, bool), unread.columns.split() or changed.columns]
        if len(cells := np.argwhere(lost.to_numpy())):
            row, column = lost.index[cells[0, 0]], lost.columns[cells[0, 1]]
            others = f" (and {len(cells) - 1:,} more)" * (len(cells) > 1)
            cell = f"{column} for {describe(table.loc[row, SCHEMAS[name].keys])}"
            yield f"your {cell}{others} has no effect: {unread.why}."
            changed.loc[lost.index, lost.columns] = False


def _scaled(name: str, table: pd.DataFrame, before: pd.DataFrame, own: Collection[str]) -> Iterator[str]:
    if name == "life_table_2016":
        mine, usual = (
            life_expectancy(each["qx"].to_numpy().reshape(len(SEXES), -1)) for each in (table, before)
        )
        if abs(mine - usual).max() > 0.05:
            yield (
                "it is scaled to each scenario's life expectancy, so only its pattern by age counts. To keep its "
                f"level, give the scenario `mortality: {{life_expectancy: {{F: {mine[0]:.2f}, M: {mine[1]:.2f}}}}}`."
            )
    if name == "population_by_region_2022" and (totals := {"PEA11", "cso_projected_population"} & set(own)):
        yield f"its changes to the State's total come on top of any in your {min(totals)}."
    for column in SCHEMAS[name].measures if name in SCALED else ():
        ratio = table[column][before[column].notna()].sum() / before[column].sum()
        if abs(ratio - 1) > NOTICEABLE:
            yield f"its {column} adds up to {ratio:.3g} times the bundled, but {SCALED[name]}."
            return


def _regional_totals(sources: Sources) -> Iterator[str]:
    """PEA04's regions are rounded, so they are scaled to the State's exact figures."""
    regions, exact = sources.table("PEA04"), sources.table("PEA11")
    assert regions is not None
    this_year = f"year == {sources.census.year} and sex != 'T'"
    given = regions.query(f"{this_year} and region != '{STATE}'").groupby(["sex", "age_from"])["value"].sum()
    if exact is None:
        name = "cso_projected_population"
        totals = sources.resource(name).query(f"area == 'State' and year == {sources.census.year}")
        gaps = abs(totals["population"][:1] - given.sum())
    else:
        name, ages = "PEA11", exact.query(this_year)
        gaps = abs(
            ages.groupby(["sex", (ages["age"] // 5 * 5).clip(upper=85).rename("age_from")])["value"].sum()
            - given
        )
    if gaps.max() > ROUNDING:
        yield f"every region is scaled to the State's figures in {name}, which differ by {gaps.sum():,.0f} people."
