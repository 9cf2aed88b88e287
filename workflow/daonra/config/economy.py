"""A scenario's `economy` section: counties' conditions, to which migration responds."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from daonra.config.keyed import keyed_by
from daonra.config.section import Section
from daonra.config.trajectory import Trajectory, within
from daonra.core.geography import COUNTIES, STATE, find_county, plain


def _county_or_state(name: str) -> str | None:
    return STATE if plain(name) in ("ireland", "state") else find_county(name)


def _for_every_county(values: Any) -> Any:
    """One trajectory stands for every county."""
    by_county = isinstance(values, dict) and not (values and all(str(key).isdigit() for key in values))
    return values if by_county or values is None else {STATE: values}


_BY_COUNTY = keyed_by("county", (STATE, *COUNTIES), _county_or_state)
_OR_ALL = BeforeValidator(_for_every_county)
Levels = Annotated[dict[str, Annotated[Trajectory, within(0.01, 1e8)]], _BY_COUNTY, _OR_ALL]
Rates = Annotated[dict[str, Annotated[Trajectory, within(0, 0.5)]], _BY_COUNTY, _OR_ALL]


class Economy(Section):
    income: Levels = Field(
        {},
        description="County → disposable income per person, as a multiple of the base year's, or in any "
        "unit if the base year is given. `Ireland` stands for the counties that are not named.",
    )
    house_prices: Levels = Field({}, description="County → house prices, in the same way.")
    unemployment: Rates = Field({}, description="County → unemployment rate, as a fraction.")
    base_unemployment: float = Field(
        0.045,
        ge=0,
        le=0.5,
        description="The base year's rate where a path does not give it; the default is the State's in 2022.",
    )
    immigration: Levels = Field(
        {}, description="County → its pull on the State's immigrants, as a multiple of the base year's."
    )
    income_elasticity: float = Field(
        0.52, ge=0, le=5, description="Of a flow, to the destination's expected income over the origin's."
    )
    house_price_elasticity: float = Field(
        0.52, ge=0, le=5, description="Of a flow, to the origin's house prices."
    )
    city_50_50: bool = Field(
        False,
        description="Favour Cork, Galway, Limerick and Waterford, so that the Eastern and Midland region "
        "takes no more than half of the growth to 2040.",
    )
