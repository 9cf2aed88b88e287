"""How migration answers to counties' incomes, unemployment and house prices (ESRI Research Series 111).

The gravity model is log-linear, so distance and the fixed effects cancel out of a change from the base year:
each observed flow is multiplied by the changes in its two economic terms.
"""

import numpy as np

from daonra.assumptions.paths import from_base
from daonra.config.economy import Economy
from daonra.core.errors import DaonraError
from daonra.core.geography import COUNTIES, REGION_OF_COUNTY, REGIONS, STATE
from daonra.core.raking import normalised

WIDEST_CHANGE = 50  # a level beyond this multiple of the base year's is in another unit

# The report's 50:50 City scenario (section 4.4): extra yearly growth of income, up to its horizon.
CITY_INCOME_GROWTH = {"Cork": 0.013, "Galway": 0.010, "Limerick": 0.015, "Waterford": 0.010}
CITY_HORIZON = 2040
CITIES = np.isin(COUNTIES, list(CITY_INCOME_GROWTH))
EASTERN_AND_MIDLAND = np.isin(REGIONS, ["Dublin", "Mid-East", "Midland"])[REGION_OF_COUNTY]


class Conditions:
    """`redirected` is the share of the Eastern and Midland region's immigrants who go to the cities instead."""

    def __init__(self, economy: Economy, years: range, redirected: float = 0) -> None:
        self._base_year, self._redirected = years[0], redirected
        employment = 1 - _by_county(economy.unemployment, years, economy.base_unemployment)
        expected_income = _change(economy, "income", years) * employment / employment[0]
        if economy.city_50_50:
            growth = np.array([CITY_INCOME_GROWTH.get(county, 0) for county in COUNTIES])
            expected_income *= (1 + growth) ** (np.minimum(years, CITY_HORIZON) - years[0])[:, None]
        self._pull = expected_income**economy.income_elasticity
        self._push = _change(economy, "house_prices", years) ** economy.house_price_elasticity / self._pull
        self._immigration = _change(economy, "immigration", years)

    def flow_factors(self, year: int) -> np.ndarray:
        """Origin × destination: each flow as a multiple of what it would be in the base year's conditions."""
        return np.outer(self._push[year - self._base_year], self._pull[year - self._base_year])

    def immigrant_shares(self, year: int, observed: np.ndarray) -> np.ndarray:
        pull = self._immigration[year - self._base_year]
        shares = observed if (pull == 1).all() else normalised(observed * pull)
        lost = self._redirected * shares * EASTERN_AND_MIDLAND
        return shares - lost + lost.sum() * normalised(shares * CITIES)


def _by_county(paths: dict[str, dict[int, float]], years: range, observed: float) -> np.ndarray:
    """Year × county."""
    others = paths.get(STATE, {years[0]: observed})
    return np.stack([from_base(paths.get(county, others), years, observed) for county in COUNTIES], axis=1)


def _change(economy: Economy, key: str, years: range) -> np.ndarray:
    paths = getattr(economy, key)
    levels = _by_county(paths, years, 1)
    change = levels / levels[0]
    for at, county in np.argwhere((change > WIDEST_CHANGE) | (change < 1 / WIDEST_CHANGE)):
        raise DaonraError(
            f"economy.{key}.{COUNTIES[county] if COUNTIES[county] in paths else STATE}: {years[at]} is "
            f"{change[at, county]:,.6g} times the base year. Write a rise of 10% as 1.1, or give {years[0]} "
            "and a later year in the same unit"
        )
    return change
