"""The area model's year: homes are lost and built, households fill them, and each area's ages follow.

It is held to its counties' people and households, wherever those come from.
"""

import numpy as np

from daonra.areas.building import Building
from daonra.areas.inputs import Inputs
from daonra.areas.outlook import Outlook, Year
from daonra.cohort.housing import obsolescence_rates
from daonra.core.geography import authority_codes
from daonra.core.raking import share

USUAL_HOUSEHOLD = 2.5  # one of this size is imagined in every area, so that an empty area has a size too


class AreaModel:
    """Each year, call `build` and then `house`. Between them, `stock.room()` says whether a county is short."""

    def __init__(self, given: Inputs, people: np.ndarray, headship: np.ndarray) -> None:
        """`people` is area × age in private households; `headship` the households that each age accounts for."""
        self._given, self.stock, self._building = given, given.stock, Building(given)
        authority = authority_codes(given.places.areas["authority"])
        self._loss_rates = obsolescence_rates(given.bundles.get("housing", {}), given.scenario.housing)[
            authority
        ]
        self.outlook = Outlook(
            given.bundles["dwellings"], given.places, people, self.stock.occupied, headship
        )
        self._base_size = self._mean_size()

    def build(self, year: int, households: np.ndarray, communal: np.ndarray) -> None:
        """`households` is by county. `communal` residents are by area, and count against a planner's limit."""
        given, stock, areas = self._given, self.stock, len(communal)
        plans = given.planned[given.planned["year"] == year]
        self._most_households, new_size = self._households_within_limits(communal), self._size_in_new_homes()

        # Some dwellings are lost. A county builds what its households need, unless a count or a supply is given.
        need = stock.need(households, self._loss_rates)
        stock.wear_out(self._loss_rates)
        demolished = stock.demolish(np.bincount(plans["area"], -plans["dwellings"].clip(upper=0), areas))
        if (
            not given.scenario.dwellings.led
        ):  # where homes lead, a loss sends people away as a site draws them
            need += given.places.by_county(demolished)
        on_sites = np.bincount(plans["area"], plans["dwellings"].clip(lower=0), areas)
        built = self._building(year, need, on_sites, at_limit=stock.occupied >= self._most_households)
        stock.add(built, on_sites)

        self._new_homes = built.clip(min=0)
        # A plan may give its own size of household.
        beyond_usual = (plans["household_size"] - new_size[plans["area"]]).fillna(0) * plans["dwellings"]
        self._new_residents = self._new_homes * new_size + np.bincount(plans["area"], beyond_usual, areas)

    def house(
        self, households: np.ndarray, people: np.ndarray, families: np.ndarray, movers: np.ndarray
    ) -> None:
        """Share each county's `households`, and its `people` of each age, among its areas.

        `movers` are all in the State who are looking for a home, by age; `families` those of them who are not alone.
        """
        self.stock.occupy(households, self._most_households)
        held = self.stock.occupied.clip(min=0)
        self.outlook.step(Year(people, held, self._new_homes, self._new_residents, families, movers))

    def _households_within_limits(self, communal: np.ndarray) -> np.ndarray:
        people, households = self.outlook.people.sum(axis=1), self.stock.occupied.clip(min=0)
        return (self._given.places.limit - communal).clip(min=0) / share(
            people + USUAL_HOUSEHOLD, households + 1
        )

    def _size_in_new_homes(self) -> np.ndarray:
        """In each area: as in the census, and shrinking as the State's households do."""
        at_census = self._given.bundles["dwellings"]["areas"]["new_household_size"].to_numpy()
        return at_census * self._mean_size() / self._base_size

    def _mean_size(self) -> float:
        return self.outlook.people.sum(axis=1).sum() / self.stock.occupied.sum()
