"""The households that are looking for a dwelling, and those that have one."""

import numpy as np

from daonra.core.categories import HouseholdType
from daonra.model.places import Arrival
from daonra.model.run import Run


class Seekers:
    def __init__(self, run: Run) -> None:
        self.households = run.households.looking()
        self.records = run.households.numbered(self.households)
        self.members = run.households.members(self.households)
        self.county = self.records["looking_in"].astype(np.int64)
        came_from = np.append(run.places.county, -1)[self.records["area"]]
        self.origin = np.select(
            [came_from == -1, came_from != self.county],
            [Arrival.ABROAD, Arrival.OTHER_COUNTY],
            Arrival.WITHIN_COUNTY,
        )
        leaving = np.bincount(self.records["area"], minlength=run.households.nowhere + 1)[:-1]
        # By area, the private households that are not looking; and by county, all that it must house.
        self.settled = run.households.number[:, : HouseholdType.communal].sum(axis=1) - leaving
        settled = run.places.by_county(self.settled)
        self.to_house = settled + np.bincount(self.county, minlength=len(settled))
