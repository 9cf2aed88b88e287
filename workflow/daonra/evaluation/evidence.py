"""The manual's page of evidence: the prose of `evidence.md`, with figures read from the results."""

import json
from pathlib import Path

import jinja2
import pandas as pd

from daonra.core.errors import DaonraError
from daonra.core.paths import ROOT
from daonra.io.tables import read_parquet

FIRST, LAST = 2022, 2057
LIFE_STAGES = {
    "0-14": ["age_0_4", "age_5_9", "age_10_14"],
    "20-29": ["age_20_24", "age_25_29"],
    "30-44": ["age_30_34", "age_35_39", "age_40_44"],
    "85+": ["age_85_plus"],
}
LARGE_ZONE = 1000  # people: in smaller ones, the share of an age is mostly chance
FAMILY_TYPES = {  # the census's table T5_1
    "couple": "MC CC CO",
    "couple_with_children": "MCC CCC CCO",
    "lone_parent": "OPFC OPMC OPFCO OPMCO",
    "several_families": "GETFU",
}
LINKS = ["mother_id", "father_id", "spouse_id"]
LIVES = ["person_id", "age", "sex", "household_id", "children_born", *LINKS]


def evidence_page(results: Path, backtest_seeds: int) -> str:
    def table(name: str) -> pd.DataFrame:
        return (read_parquet if name.endswith(".parquet") else pd.read_csv)(results / name)

    areas, completions = table("M1/areas.csv"), table("harmonised/completions/completions.parquet")
    if areas["year"].agg(["min", "max"]).tolist() != [FIRST, LAST]:
        raise DaonraError(
            f"the evidence is for runs from {FIRST} to {LAST}; leave out `census` and `end_year`"
        )
    if completions.empty or table("backtest/age_summary.csv").empty:
        raise DaonraError("the evidence needs NDQ09, and the EDs of 2016 and 2022, which this run lacks")
    run = json.loads((results / "M1/provenance.json").read_bytes())
    zones = table("harmonised/zones/zones.parquet").set_index("area_id")["zone"]
    leas, area_ages = table("harmonised/completions/areas.parquet"), table("M1/mean/area_ages.parquet")
    people = {
        FIRST: "base/population.parquet",
        LAST: f"M1/runs/seed_{run['config']['seeds'][0]}/population_{LAST}.parquet",
    }
    figures = {
        "run": run,
        "backtest_seeds": backtest_seeds,
        "areas": areas.set_index(["year", "area_id"]),
        "correlation": completions_correlation(areas, leas, completions),
        "spread": {year: spread_of_ages(area_ages, zones, year) for year in (FIRST + 6, LAST)},
        "census_households": census_households(table("base/households.csv"), run["config"]["scale"]),
        "lives": {
            year: living_arrangements(read_parquet(results / name, LIVES)) for year, name in people.items()
        },
    }
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "percent": lambda value, decimals=1: f"{value:.{decimals}f}%",
        "signed": lambda value, decimals=1: f"{value:+z.{decimals}f}%",
        "count": "{:,.0f}".format,
    }
    return templates.get_template("evidence.md").render(table=table, **figures)


def completions_correlation(
    areas: pd.DataFrame, leas: pd.DataFrame, completions: pd.DataFrame
) -> tuple[int, float]:
    """The last April to which building is counted, and how electoral areas' growth until then follows it."""
    april = completions["year"] + (completions["quarter"] > 1)
    last = april[completions["quarter"] == 1].max()
    built = completions[april.between(FIRST + 1, last)].groupby("lea")["completions"].sum()
    totals = areas.merge(leas).groupby(["year", "lea"])[["population", "dwellings"]].sum()
    growth = totals.loc[last, "population"] / totals.loc[FIRST, "population"]
    return last, growth.corr(built / totals.loc[FIRST, "dwellings"])


def spread_of_ages(area_ages: pd.DataFrame, zones: pd.Series, year: int) -> pd.Series:
    """The standard deviation across large zones of each life stage's share, as a percentage of that at first."""
    by_zone = area_ages.groupby(["year", area_ages["area_id"].astype(str).map(zones)]).sum(numeric_only=True)
    people = by_zone.sum(axis=1)
    shares = pd.DataFrame({name: by_zone[bands].sum(axis=1) / people for name, bands in LIFE_STAGES.items()})
    large = people[FIRST] >= LARGE_ZONE
    return 100 * shares.loc[year][large].std() / shares.loc[FIRST][large].std()


def census_households(by_size: pd.DataFrame, scale: float) -> pd.Series:
    """By type. Those of no family are what the other types leave."""
    families = pd.read_csv(ROOT / "resources/households/families_2022.csv", index_col="column")["count"]
    sizes = by_size.groupby("household_size")["target"].sum()
    counts = {"one_person": sizes["1"] / scale} | {
        name: sum(families[f"T5_1{code}_H"] for code in codes.split()) for name, codes in FAMILY_TYPES.items()
    }
    return pd.Series(counts | {"non_family": sizes.sum() / scale - sum(counts.values())})


def living_arrangements(people: pd.DataFrame) -> pd.Series:
    """In percent: who lives with a parent, by age; children with two; spouses apart; childless women of 40."""
    home, age = people.set_index("person_id")["household_id"], people["age"]
    mother, father, spouse = (people[link].map(home) == people["household_id"] for link in LINKS)
    band = pd.cut(age, [18, 20, 25, 30, 35], right=False, labels=["18-19", "20-24", "25-29", "30-34"])
    shares = {
        **(mother | father).groupby(band).mean(),
        "two_parents": (mother & father)[age < 15].mean(),
        "spouses_apart": 1 - spouse[people["spouse_id"].notna()].mean(),
        "childless": people["children_born"].eq(0)[(age == 40) & (people["sex"] == "F")].mean(),
    }
    return 100 * pd.Series(shares)
