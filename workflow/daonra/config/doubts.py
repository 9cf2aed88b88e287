"""What a scenario may do, but its author is unlikely to mean. It runs, with a warning."""

from collections.abc import Iterator, Mapping

from daonra.config.scenario import Mortality, Scenario
from daonra.config.trajectory import CONSTANT, value_in
from daonra.core.categories import BASE_YEAR

WARNING_PREFIX = "Warning: "
FEW_MIGRANTS = 1000  # the CSO prints its figures in thousands
# Assumptions about what is usual, wide enough to hold anything that Ireland has seen since 1987.
USUAL = {"fertility.tfr": (1, 2.6), "migration.immigrants": (0, 200_000), "migration.emigrants": (0, 150_000)}
USUAL_MULTIPLES = (1 / 3, 3)


def warnings_of(scenarios: Mapping[str, Scenario], census: int, end_year: int) -> list[str]:
    years = range(census + 1, end_year + 1)
    return [
        f"{WARNING_PREFIX}scenarios.{name}.{doubt}"
        for name, scenario in scenarios.items()
        for check in (_unusual, _migration, _economy, _without_effect)
        for doubt in check(scenario, years)
    ]


def _unusual(scenario: Scenario, years: range) -> Iterator[str]:
    for key, (low, high) in USUAL.items():
        section, name = key.split(".")
        points = getattr(getattr(scenario, section), name)
        if outside := [year for year in years if not low <= value_in(points, year) <= high]:
            value = value_in(points, outside[0])
            yield f"{key}: {value:,.6g} in {outside[0]} is outside the usual {low:,} to {high:,}."
        if (first := min(points)) > max(years[0], BASE_YEAR + 1):
            yield (
                f"{key}: it is {points[first]:,.6g} from {years[0]} on, and does not move there by {first}. "
                f"For that, give a value for {years[0] - 1} too."
            )


def _migration(scenario: Scenario, years: range) -> Iterator[str]:
    flows = scenario.migration
    immigrants, emigrants = (
        [value_in(points, year) for year in years] for points in (flows.immigrants, flows.emigrants)
    )
    net = [arriving - leaving for arriving, leaving in zip(immigrants, emigrants, strict=True)]
    for name, values in {"immigrants": immigrants, "emigrants": emigrants, "net": net}.items():
        if 0 < abs(largest := max(values, key=abs)) < FEW_MIGRANTS:
            yield f"migration.{name}: {largest:g} is read as {largest:g} people a year, not as thousands."
            return
    if none := [
        year
        for year, arriving, leaving in zip(years, immigrants, emigrants, strict=True)
        if leaving > arriving == 0
    ]:
        yield f"migration: nobody at all immigrates in {none[0]}. With a net loss, give `immigrants` too."


def _economy(scenario: Scenario, years: range) -> Iterator[str]:
    for name in ("income", "house_prices", "immigration"):
        for county, points in getattr(scenario.economy, name).items():
            has_base = min(points) != CONSTANT and min(points) < years[0]
            base = value_in(points, years[0] - 1) if has_base else 1
            multiples = [value / base for value in points.values()]
            if odd := [each for each in multiples if not USUAL_MULTIPLES[0] <= each <= USUAL_MULTIPLES[1]]:
                yield f"economy.{name}.{county}: read as {odd[0]:,.4g} times the base year's; 25% more is 1.25."


def _without_effect(scenario: Scenario, years: range) -> Iterator[str]:
    if (
        scenario.mortality.life_expectancy is None
        and scenario.mortality.year != Mortality.model_fields["year"].default
    ):
        yield "mortality.year: it has no effect without `life_expectancy`."
    if scenario.follow_estimates_to is not None and scenario.follow_estimates_to < years[0]:
        yield f"follow_estimates_to: it has no effect on a run whose first year is {years[0]}."
    for name, plan in scenario.areas.items():
        if plan.dwellings and plan.max_growth_percent is not None:
            yield f"areas.{name}: whichever of its dwellings would take it past its limit will stand empty."
        if late := [year for year in plan.dwellings if year > years[-1]]:
            yield f"areas.{name}: the dwellings of {late[0]} come after the last year."
