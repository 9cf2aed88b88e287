"""What can be said of a scenario only beside the data: the places that it names, and keys that find nothing."""

from collections.abc import Iterator, Mapping

from daonra.config.doubts import by_key, changed_keys
from daonra.config.scenario import Scenario
from daonra.core.errors import WARNING_PREFIX
from daonra.io.bundles import Tables

READS = ("areas", "history", "housing", "plans")
# The census's threshold for a town. Suburbs and new districts are often missing, and share a village's name.
SMALL_PLACE = 1500


def remarks(name: str, scenario: Scenario, bundles: Mapping[str, Tables], years: range) -> list[str]:
    """`bundles` are those of READS that the scenario's runs use."""
    matches = bundles.get("plans", {}).get("matches")
    places = [] if matches is None else matches.to_dict("records")
    lines = [
        f"{name}: '{each['plan']}' is {each['place']}, with {each['people']:,} people." for each in places
    ]
    doubts = [
        f"areas.{each['plan']}: this is {each['place']}, which has only {each['people']:,} people. If that is "
        "meant, add its county to the name. A suburb goes by the name of its ED."
        for each in places
        if each["by_name_alone"] and each["people"] < SMALL_PLACE
    ]
    doubts += [*_without_data(scenario, bundles), *_overridden_supply(scenario, bundles, years)]
    return lines + [f"{WARNING_PREFIX}scenarios.{name}.{doubt}" for doubt in doubts]


def _without_data(scenario: Scenario, bundles: Mapping[str, Tables]) -> Iterator[str]:
    changed = set(changed_keys(scenario.destinations))
    if "history" in bundles and not bundles["history"]["trends"].to_numpy().any():
        idle = {"momentum", "size_effect"} | (set() if scenario.families.together else {"momentum_half_life"})
        for key in sorted(changed & idle):
            yield f"destinations.{key}: it has no effect, as this run knows no area's past. `history` can supply it."
    if "shrinkage" in changed and bundles["areas"]["areas"]["moved_within_county"].isna().any():
        yield "destinations.shrinkage: it has no effect, as this run lacks the census's counts of movers."


def _overridden_supply(scenario: Scenario, bundles: Mapping[str, Tables], years: range) -> Iterator[str]:
    if not (scenario.dwellings.observed and scenario.dwellings.supply and "housing" in bundles):
        return
    counted = set(bundles["housing"]["completions"]["year"]) & set(years)
    given = {
        year for each in by_key(scenario.dwellings.supply).values() if isinstance(each, dict) for year in each
    }
    if counted == set(years) or counted & given:
        yield (
            f"dwellings.supply: building up to {max(counted)} is the CSO's count of completions. "
            "To use your figures for those years, set `observed: false`."
        )
