"""A scenario's `housing` section: how people form households, and how fast dwellings wear out."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field

from daonra.config.keyed import by_age_band, keyed_by
from daonra.config.section import Section
from daonra.config.trajectory import FIRST_YEAR, LAST_YEAR
from daonra.core.geography import AUTHORITIES, find_authority

HEAD_BANDS = tuple(range(15, 70, 5))
HIGHEST_OBSOLESCENCE = 0.05

Estimate = Literal["estimated", "estimated_by_authority"]
Census = Literal[1996, 2002, 2006, 2011, 2016, 2022]


def _rate(value: Any) -> float:
    try:
        if 0 <= float(value) <= HIGHEST_OBSOLESCENCE:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(
        f"{value!r} is not a fraction from 0 to {HIGHEST_OBSOLESCENCE} (0.25% a year is written 0.0025)"
    )


def _rate_or_estimate(value: Any) -> Any:
    try:
        return value if value in get_args(Estimate) else _rate(value)
    except ValueError as error:
        raise ValueError(f"{error}, nor {' or '.join(get_args(Estimate))}") from None


def _year(value: Any) -> Any:
    return int(value) if str(value).isdecimal() else value


class Headship(Section):
    census: Annotated[Census | None, BeforeValidator(_year)] = Field(
        None, description="Converge to the rates of this census. Without it or `rates`, headship is constant."
    )
    rates: Annotated[dict[str, Annotated[float, Field(ge=0, le=1)]], by_age_band(HEAD_BANDS)] = Field(
        {}, description="`15-19` to `60-64`, or `65+` → households per person to converge to, in the State."
    )
    by: int = Field(
        2040, gt=FIRST_YEAR, le=LAST_YEAR, description="The year in which those rates are reached."
    )


class Housing(Section):
    headship: Headship = Headship()
    obsolescence: Annotated[float | Estimate, BeforeValidator(_rate_or_estimate)] = Field(
        0.0025,
        description="Share of dwellings lost each year; or `estimated` (one national rate) or "
        "`estimated_by_authority`, from the 2016 and 2022 stocks and the completions between.",
    )
    obsolescence_by_authority: Annotated[
        dict[str, Annotated[float, BeforeValidator(_rate)]],
        keyed_by("local authority", AUTHORITIES, find_authority),
    ] = Field({}, description="Local authority → its own rate, in place of `obsolescence`.")
