"""Dwellings are built and lost, and every household that is looking for one finds it, or doubles up.

An area takes as many households as it has open dwellings: new ones, and those freed by deaths and departures.
It takes those whose ages it lacks most. Where a county is short, those who double up are mostly single people, above
all those with a parent nearby. The paper has no dwellings: see `published_destinations`.
"""

import numpy as np

from daonra.cohort.housing import obsolescence_rates
from daonra.core.categories import HouseholdType
from daonra.core.geography import authority_codes
from daonra.core.raking import share
from daonra.model.building import Building
from daonra.model.moving_in import MovingIn
from daonra.model.run import Run
from daonra.model.seekers import Seekers
from daonra.model.shortage import double_up, follow_supply

USUAL_HOUSEHOLD = 2.5  # one of this size is imagined in every area, so that an empty area has a size too


class Housing:
    def __init__(self, run: Run) -> None:
        authority = authority_codes(run.places.areas["authority"])
        self.loss_rates = obsolescence_rates(run.bundles.get("housing", {}), run.scenario.housing)[authority]
        self.building, self.moving_in = Building(run), MovingIn(run)
        self.base_size = self.mean_size(run)

    def __call__(self, run: Run) -> None:
        stock, seekers = run.stock, Seekers(run)
        plans = run.planned_this_year()
        most_households, new_size = self.most_households(run), self.size_in_new_homes(run)

        # Some dwellings are lost. A county builds what its households need, unless a count or a supply is given.
        need = stock.need(seekers.to_house, self.loss_rates)
        stock.wear_out(self.loss_rates)
        demolished = stock.demolish(
            np.bincount(plans["area"], -plans["dwellings"].clip(upper=0), len(new_size))
        )
        if not run.scenario.dwellings.led:  # where homes lead, a loss sends people away as a site draws them
            need += run.places.by_county(demolished)
        on_sites = np.bincount(plans["area"], plans["dwellings"].clip(lower=0), len(new_size))
        built = self.building(run, need, on_sites, at_limit=stock.occupied >= most_households)
        stock.add(built, on_sites)

        # Where that is too few, households go to another county if the supply leads, or else double up.
        if run.scenario.dwellings.led:
            seekers = follow_supply(run, seekers)
        seekers = double_up(run, seekers)

        # The stock says how many households each area holds, and `MovingIn` which ones.
        stock.occupy(seekers.to_house, most_households)
        new_homes = built.clip(min=0)
        # A plan may give its own size of household.
        beyond_usual = (plans["household_size"] - new_size[plans["area"]]).fillna(0) * plans["dwellings"]
        new_residents = new_homes * new_size + np.bincount(plans["area"], beyond_usual, len(new_size))
        self.moving_in(run, seekers, new_homes, new_residents)

    def most_households(self, run: Run) -> np.ndarray:
        """In each area, under a planner's limit on its people."""
        communal = run.households.persons[:, HouseholdType.communal]
        people, households = self.moving_in.expected_people(), run.stock.occupied.clip(min=0)
        return (run.places.limit - communal).clip(min=0) / share(people + USUAL_HOUSEHOLD, households + 1)

    def size_in_new_homes(self, run: Run) -> np.ndarray:
        """In each area: as in the census, and shrinking as the State's households do."""
        at_census = run.bundles["dwellings"]["areas"]["new_household_size"].to_numpy()
        return at_census * self.mean_size(run) / self.base_size

    def mean_size(self, run: Run) -> float:
        return self.moving_in.expected_people().sum() / run.stock.occupied.sum()
