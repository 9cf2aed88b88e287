"""`daonra explain`: a scenario as it was understood, before anything is run."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from daonra.config.root import Config
from daonra.config.scenario import Scenario
from daonra.config.trajectory import CONSTANT, value_in
from daonra.core.gazetteer import Gazetteer
from daonra.harmonise.plans import named_areas, sites
from daonra.io.bundles import Bundle

HARMONISED = Path("results", "harmonised")


def explanation(config: Config, name: str) -> Iterator[str]:
    scenario = config.scenario(name)
    yield f"{name}: {scenario.description}".rstrip(": ")
    if scenario.extends:
        before, after = _flat(config.scenario(scenario.extends)), _flat(scenario)
        changed = [
            key
            for key in before | after
            if before.get(key) != after.get(key) and key not in ("extends", "description")
        ]
        yield (
            f"\nIt differs from {scenario.extends} in:"
            if changed
            else f"\nIt is the same as {scenario.extends}."
        )
        yield from (f"  {key}: {_shown(before.get(key))} → {_shown(after.get(key))}" for key in changed)
    years = range(config.census + 1, config.end_year + 1)
    paths = {
        "tfr": scenario.fertility.tfr,
        "immigrants": scenario.migration.immigrants,
        "emigrants": scenario.migration.emigrants,
    }
    paths |= {f"death_rates_fall_{sex}": points for sex, points in scenario.mortality.improvement}
    table = pd.DataFrame(
        {key: [value_in(points, year) for year in years] for key, points in paths.items()}, years
    )
    table.insert(3, "net", table["immigrants"] - table["emigrants"])
    yield "\nIn each year to April:"
    yield table.to_string(float_format=lambda value: f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}")
    if scenario.follow_estimates_to:
        yield f"Up to {scenario.follow_estimates_to}, the CSO's estimates take the place of these."
    yield from _places(scenario, years)
    yield from (f"\n{warning}" for warning in config.warnings(name))


def _places(scenario: Scenario, years: range) -> Iterator[str]:
    if not (scenario.areas or scenario.dwellings.sites):
        return
    if not (gazetteer := Bundle(HARMONISED / "gazetteer")) or not (areas := Bundle(HARMONISED / "areas")):
        yield "\nIts places can be looked up after a first run in this folder."
        return
    known = Gazetteer(areas["areas"], gazetteer)
    named_areas(list(scenario.areas), known)  # for its errors, which name the key
    yield "\nPlaces:"
    yield from (f"  '{name}' is {known.find(name)}" for name in scenario.areas)
    if file := scenario.dwellings.sites:
        landed = sites(Path(file).expanduser(), known, Bundle(HARMONISED / "boundaries"), years)["landed"]
        yield landed[["row", "site", "name", "level", "county", "dwellings_built"]].to_string(index=False)


def _flat(scenario: Scenario) -> dict[str, Any]:
    """By dotted key. A trajectory is one value."""

    def leaves(values: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for key, value in values.items():
            if isinstance(value, dict) and not any(map(str.isdecimal, value)):
                yield from leaves(value, f"{prefix}{key}.")
            else:
                yield prefix + key, value

    return dict(leaves(scenario.model_dump(mode="json"), ""))


def _shown(value: Any) -> str:
    if isinstance(value, dict) and list(value) == [str(CONSTANT)]:
        value = value[str(CONSTANT)]
    return "not given" if value is None else json.dumps(value, ensure_ascii=False).replace('"', "")
