"""Which households take each area's open dwellings: those that bring it nearest to its `Outlook`."""

import numpy as np

from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import AGES, PRIVATE, Arrangement
from daonra.core.geography import COUNTIES
from daonra.core.raking import share
from daonra.engine.swapping import Aim
from daonra.model.mobility import Arrival
from daonra.model.outlook import Outlook, Year
from daonra.model.run import Run
from daonra.model.seekers import Seekers

# How much an area's total, and its arrivals from abroad, matter beside one band of its ages.
TOTAL_MATTERS, ABROAD_MATTERS = 6, 0.2
# Assumptions: 5% too many people of an age make them half as likely again to leave, within limits.
CROWDING_POWER, CROWDING_LIMITS = 8, (0.4, 2.5)


class MovingIn:
    def __init__(self, run: Run) -> None:
        private = run.find(arrangement=PRIVATE)
        people = run.count("area", "age", among=private)
        # By age, the households that a person accounts for, if its members share each one equally.
        headship = share(
            run.count("age", among=private, worth=1 / run.households.of(private)["size"]), people.sum(axis=0)
        )
        self.outlook = Outlook(run.bundles["dwellings"], run.places, people, run.stock.occupied, headship)
        self.set_crowding(run, surplus=np.array(1))

    def __call__(self, run: Run, seekers: Seekers, new_homes: np.ndarray, new_residents: np.ndarray) -> None:
        members, households = seekers.members, run.stock.occupied.clip(min=0)
        # Those who are in the State, but not settled in a private household.
        unsettled = np.append(
            run.find(arrangement=Arrangement.COMMUNAL), members.rows[run.people.present[members.rows]]
        )
        staying = run.count("area", FIVE_YEAR_BANDS) - run.count("area", FIVE_YEAR_BANDS, among=unsettled)

        movers, families = movers_by_age(run, seekers)
        people = run.people.counts.sum(axis=1) - run.count("county", "age", among=unsettled) + movers
        self.outlook.step(Year(people, households, new_homes, new_residents, families, movers.sum(axis=0)))
        expected = by_band(self.outlook.people, FIVE_YEAR_BANDS)

        open_dwellings = (households - seekers.settled).clip(min=0)
        total, ages_matter = expected.sum(axis=1), run.scenario.destinations.by_life_stage
        aims = [
            Aim(run.count_in(members, FIVE_YEAR_BANDS), expected - staying, ages_matter / (expected + 1)),
            Aim(members.sizes, total - staying.sum(axis=1), TOTAL_MATTERS / (total + 1)),
            from_abroad(run, seekers, open_dwellings),
        ]
        run.settle(seekers.households, run.allot("area", members, seekers.county, open_dwellings, aims))

        there = staying + run.count("area", FIVE_YEAR_BANDS, among=members.rows)
        self.set_crowding(run, surplus=(there + 2) / (expected + 2))

    def expected_people(self) -> np.ndarray:
        """In each area's private households."""
        return self.outlook.people.sum(axis=1)

    def set_crowding(self, run: Run, surplus: np.ndarray) -> None:
        """People are likelier to leave where there will be more of their age than the area expects."""
        people = self.outlook.people + 1e-9
        outgrown = by_band(self.outlook.outgrown * people, FIVE_YEAR_BANDS) / by_band(people, FIVE_YEAR_BANDS)
        run.mobility.crowding = ((surplus * outgrown) ** CROWDING_POWER).clip(*CROWDING_LIMITS)


def movers_by_age(run: Run, seekers: Seekers) -> tuple[np.ndarray, np.ndarray]:
    """All of them, by the county that they are bound for; and those who are not alone, in the State."""
    members = seekers.members
    ages = run.people.age[members.rows]
    movers = np.bincount(members.each(seekers.county) * AGES + ages, minlength=len(COUNTIES) * AGES)
    return movers.reshape(-1, AGES), np.bincount(ages, members.each(members.sizes > 1), AGES)


def from_abroad(run: Run, seekers: Seekers, open_dwellings: np.ndarray) -> Aim:
    """A county's immigrants go to the areas where many of the census's arrivals were from abroad."""
    places, immigrants = run.places, seekers.members.sizes * (seekers.origin == Arrival.ABROAD)
    draw = open_dwellings * share(
        run.mobility.arrival_rates[Arrival.ABROAD], run.mobility.arrival_rates.sum(axis=0)
    )
    wanted = (
        places.share_of_county(draw) * np.bincount(seekers.county, immigrants, len(COUNTIES))[places.county]
    )
    return Aim(immigrants, wanted, ABROAD_MATTERS / (wanted + 1))
