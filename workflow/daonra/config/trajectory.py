"""An assumption that changes over time: one number, or values at some years joined by straight lines."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

FIRST_YEAR, LAST_YEAR = 1990, 2122
CONSTANT = FIRST_YEAR  # the year under which a lone number is stored


def _as_points(value: Any) -> Any:
    return value if isinstance(value, dict) else {CONSTANT: value}


Trajectory = Annotated[
    dict[Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)], float],
    Field(min_length=1),
    BeforeValidator(_as_points),
    AfterValidator(lambda points: dict(sorted(points.items()))),
]


def within(low: float, high: float) -> AfterValidator:
    """A check that every value of a trajectory lies in a range."""

    def check(points: dict[int, float]) -> dict[int, float]:
        for year, value in points.items():
            if not low <= value <= high:
                when = "" if year == CONSTANT else f" in {year}"
                raise ValueError(f"{value:,.10g}{when} is not between {low:,.10g} and {high:,.10g}")
        return points

    return AfterValidator(check)


def value_in(points: dict[int, float], year: int) -> float:
    """The value in a year. It is level before the first point and after the last."""
    before = max((y for y in points if y <= year), default=min(points))
    after = min((y for y in points if y >= year), default=max(points))
    if before == after:
        return points[before]
    return points[before] + (points[after] - points[before]) * (year - before) / (after - before)


def combined(how: Callable[..., float], *trajectories: dict[int, float]) -> dict[int, float]:
    """The trajectory of a linear function of others."""
    years = sorted({year for points in trajectories for year in points})
    return {year: how(*(value_in(points, year) for points in trajectories)) for year in years}
