"""What a config may do, but its author is unlikely to mean. It runs, with a warning."""

from collections.abc import Callable, Collection, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any

from pydantic import BaseModel

from daonra.config.scenario import Scenario
from daonra.config.trajectory import CONSTANT, value_in
from daonra.config.usual import usual_range
from daonra.core.categories import BASE_YEAR
from daonra.core.errors import WARNING_PREFIX
from daonra.core.geography import STATE

FEW_MIGRANTS = 1000  # the CSO prints its figures in thousands
LEVELS = ("economy.income.", "economy.house_prices.", "economy.immigration.")
FROM_THE_BASE_YEAR = ("economy.", "labour.")  # these paths set out from what was observed

Needs = list[tuple[str, str, Callable[[Any], Any]]]  # patterns of keys; what they need; whether it is there

SCENARIO_NEEDS: Needs = [
    ("mortality.year", "`life_expectancy`", lambda s: s.mortality.life_expectancy),
    ("destinations.size_effect", "`momentum`", lambda s: s.destinations.momentum),
    (
        "destinations.momentum_half_life",
        "`momentum` or `families.together`",
        lambda s: s.destinations.momentum or s.families.together,
    ),
    (
        "families.couples_together households.leaving_home households.unions",
        "`families.together`",
        lambda s: s.families.together,
    ),
    ("work.retired_stay", "`memory`", lambda s: s.work.memory),
    ("economy.base_unemployment", "`unemployment`", lambda s: s.economy.unemployment),
    (
        "economy.income_elasticity",
        "`income`, `unemployment` or `city_50_50`",
        lambda s: s.economy.income or s.economy.unemployment or s.economy.city_50_50,
    ),
    ("economy.house_price_elasticity", "`house_prices`", lambda s: s.economy.house_prices),
    (
        "housing.headship.by",
        "`census` or `rates`",
        lambda s: s.housing.headship.census or s.housing.headship.rates,
    ),
]
SETTINGS_NEED: Needs = [
    ("survey.*", "`lfs`", lambda c: c.lfs),
    ("checkpoints", "`save_people`", lambda c: c.save_people != "none"),
    (
        "export.scenario export.seed",
        "`export.years` after the census",
        lambda c: max(c.export.years) > c.census,
    ),
    (
        "synthesis.engine synthesis.integerisation synthesis.tolerance synthesis.max_iterations",
        "`method: ipf`, except on the comparison of methods",
        lambda c: c.synthesis.method == "ipf",
    ),
    (
        "synthesis.unit",
        "a `method` that draws from the survey, except on the comparison of methods",
        lambda c: c.synthesis.method not in ("ipf", "conditional"),
    ),
    (
        "synthesis.annealing.*",
        "`method: annealing`, except on the comparison of methods",
        lambda c: c.synthesis.method == "annealing",
    ),
    (
        "synthesis.genetic.*",
        "`method: genetic`, except on the comparison of methods",
        lambda c: c.synthesis.method == "genetic",
    ),
]
TABLES_NEED: Needs = [
    ("county_fertility", "fertility.county_differentials", lambda s: s.fertility.county_differentials),
    ("housing_targets", "dwellings.supply: targets", lambda s: s.dwellings.supply == "targets"),
    ("migrant_age_weights", "migration.age_schedule: fitted", lambda s: s.migration.age_schedule == "fitted"),
    ("mover_age_tilts", "moves.age_profiles: fitted", lambda s: s.moves.age_profiles == "fitted"),
    (
        "cso_projected_net_international_migration",
        "migration.regions: cso",
        lambda s: s.migration.regions == "cso",
    ),
    (
        "cso_projected_life_expectancy",
        "mortality.life_expectancy: null",
        lambda s: not s.mortality.life_expectancy,
    ),
    ("county_migration_2022", "moves.flows: 2022", lambda s: s.moves.flows != "2016"),
    ("county_migration_2016", "moves.flows: 2016", lambda s: s.moves.flows != "2022"),
    ("headship_rates_1996_2016", "housing.headship.census", lambda s: s.housing.headship.census),
    ("participation_trends", "labour.trend_years", lambda s: s.labour.trend_years),
    ("labour_transitions", "work.memory", lambda s: s.work.memory),
    ("NDQ06 NDQ09", "dwellings.observed", lambda s: s.dwellings.observed or s.dwellings.supply == "recent"),
    (
        "population_change_2022_2026 migration_by_age_sex_2022_2026",
        "follow_estimates_to",
        lambda s: s.follow_estimates_to,
    ),
    ("path_variability", "draw_paths", lambda s: s.draw_paths),
    ("PEA15", "follow_estimates_to", lambda s: s.follow_estimates_to or s.draw_paths),
    (
        "international_migrants_region:emigrant_share",
        "migration.regions: shares",
        lambda s: s.migration.regions == "shares",
    ),
    (
        "household_rates household_age_patterns birth_spacing marriages_by_year building_propensity place_and_cohort",
        "families.together",
        lambda s: s.families.together,
    ),
]


def about_table(name: str, doubt: str) -> str:
    return f"{WARNING_PREFIX}tables.{name}: {doubt}"


def of_tables(tables: Collection[str], scenarios: Mapping[str, Scenario]) -> Iterator[str]:
    for names, needed, has in TABLES_NEED if scenarios else ():
        for name, _, column in (each.partition(":") for each in names.split()):
            if name in tables and not any(map(has, scenarios.values())):
                part = f"its {column}" if column else "it"
                yield about_table(
                    name, f"the projection of {', '.join(scenarios)} does not read {part} without `{needed}`."
                )


def of_settings(config: BaseModel) -> Iterator[str]:
    return _idle(config, SETTINGS_NEED)


def of_scenario(scenario: Scenario, parent: Scenario | None, years: range) -> Iterator[str]:
    """Each begins with its key."""
    inherited = by_key(parent) if parent else {}
    for key, value in by_key(scenario).items():
        if isinstance(value, int | float | dict) and value != {} and not isinstance(value, bool):
            points = value if isinstance(value, dict) else {CONSTANT: value}
            yield from _unusual(key, points, years)
            yield from _late_start(key, points, inherited.get(key), years)
    yield from _migration(scenario, years)
    yield from _idle(scenario, SCENARIO_NEEDS)
    yield from _without_effect(scenario, years)


def by_key(values: Any, prefix: str = "") -> dict[str, Any]:
    """A section's values by dotted key. A trajectory is one value."""
    is_section = isinstance(values, dict) and values and not any(isinstance(key, int) for key in values)
    if not (is_section or isinstance(values, BaseModel)):
        return {prefix[:-1]: values}
    return {
        key: each
        for name, value in dict(values).items()
        for key, each in by_key(value, f"{prefix}{name}.").items()
    }


def changed_keys(section: BaseModel, usual: BaseModel | None = None, prefix: str = "") -> Iterator[str]:
    """Those that do not have their defaults."""
    for name, field in type(section).model_fields.items():
        value, default = getattr(section, name), getattr(usual, name) if usual else field.default
        if isinstance(value, BaseModel):
            yield from changed_keys(
                value, default if isinstance(default, BaseModel) else None, f"{prefix}{name}."
            )
        elif value != default:
            yield prefix + name


def _idle(section: BaseModel, needs: Needs) -> Iterator[str]:
    changed = list(changed_keys(section))
    for patterns, needed, has in needs:
        idle = [key for key in changed if any(fnmatchcase(key, each) for each in patterns.split())]
        if idle and not has(section):
            yield f"{', '.join(idle)}: it has no effect without {needed}."


def _unusual(key: str, points: dict[int, float], years: range) -> Iterator[str]:
    low, high = usual_range(key) or (-float("inf"), float("inf"))
    is_level = key.startswith(LEVELS)
    if is_level and CONSTANT < min(points) < years[0]:
        points = {year: value / value_in(points, years[0] - 1) for year, value in points.items()}
    for year, value in points.items():
        if not low <= value <= high:
            if is_level:
                yield f"{key}: read as {value:,.4g} times the base year's; 25% more is 1.25."
            else:
                when = f" in {year}" * (year != CONSTANT)
                yield f"{key}: {value:,.6g}{when} is outside the usual {low:,.6g} to {high:,.6g}."
            return


def _late_start(key: str, points: dict[int, float], inherited: Any, years: range) -> Iterator[str]:
    first, base = min(points), years[0] - 1
    follows_counts = key.startswith("dwellings.supply") and len(points) > 1
    if first > max(years[0], BASE_YEAR + 1) and not (
        follows_counts or key.startswith(("areas.", *FROM_THE_BASE_YEAR))
    ):
        before = f"{value_in(inherited, base):.6g}" if inherited and inherited != points else "..."
        yield (
            f"{key}: it is {points[first]:,.6g} from {years[0]} on, and does not move there by {first}. "
            f"For that, begin with {{{base}: {before}, {first}: {points[first]:.6g}}}."
        )


def _migration(scenario: Scenario, years: range) -> Iterator[str]:
    flows = scenario.migration
    immigrants, emigrants = (
        [value_in(points, year) for year in years] for points in (flows.immigrants, flows.emigrants)
    )
    net = [arriving - leaving for arriving, leaving in zip(immigrants, emigrants, strict=True)]
    given = {
        "net": flows.net or {0: max(net, key=abs)},
        "immigrants": flows.immigrants,
        "emigrants": flows.emigrants,
    }
    for name in given if flows.net else reversed(given):
        if few := [value for value in given[name].values() if 0 < abs(value) < FEW_MIGRANTS]:
            yield f"migration.{name}: {few[0]:g} is read as {few[0]:g} people a year, not as thousands."
            break
    if none := [
        year
        for year, arriving, leaving in zip(years, immigrants, emigrants, strict=True)
        if leaving > arriving == 0
    ]:
        yield f"migration: nobody at all immigrates in {none[0]}. With a net loss, give `immigrants` too."


def _without_effect(scenario: Scenario, years: range) -> Iterator[str]:
    if scenario.follow_estimates_to is not None and scenario.follow_estimates_to < years[0]:
        yield f"follow_estimates_to: it has no effect on a run whose first year is {years[0]}."
    for name in ("income", "unemployment", "immigration"):
        if list(getattr(scenario.economy, name)) == [STATE]:
            yield f"economy.{name}: it has no effect while it is the same in every county."
    for name, plan in scenario.areas.items():
        if plan.dwellings and plan.max_growth_percent is not None:
            yield f"areas.{name}: whichever of its dwellings would take it past its limit will stand empty."
        if late := [year for year in plan.dwellings if year > years[-1]]:
            yield f"areas.{name}: the dwellings of {late[0]} come after the last year."
        if not plan.dwellings and "household_size" in changed_keys(plan):
            yield f"areas.{name}.household_size: it has no effect without `dwellings`."
        if 0 < abs(limit := plan.max_growth_percent or 0) < 1:
            yield f"areas.{name}.max_growth_percent: {limit:g} is read as {limit:g}%, not as {100 * limit:g}%."
