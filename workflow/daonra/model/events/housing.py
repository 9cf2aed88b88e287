"""Dwellings are built and lost, and every household that is looking for one finds it in its county, or doubles up.

An area takes as many households as it has open dwellings: new ones, and those freed by deaths and departures.
Which households it takes is decided by its `Outlook`. The paper has no dwellings: see `published_destinations`.
"""

import numpy as np
import pandas as pd

from daonra.cohort.housing import obsolescence_rates
from daonra.core.ages import FIVE_YEAR_BANDS, band_of_age, by_band
from daonra.core.categories import AGES, Arrangement, HouseholdType
from daonra.core.geography import AUTHORITIES, COUNTIES
from daonra.core.raking import share
from daonra.engine.tally import tally
from daonra.model.building import Building
from daonra.model.events.published_destinations import published_destinations
from daonra.model.outlook import Outlook, Year
from daonra.model.places import Arrival
from daonra.model.planned import planned_dwellings
from daonra.model.run import Run
from daonra.model.seekers import Seekers
from daonra.model.shortage import double_up, follow_supply

# How much an area's total, and its arrivals from abroad, matter beside one band of its ages.
TOTAL_MATTERS, ABROAD_MATTERS = 6, 0.2
# Assumptions: 5% too many people of an age make them half as likely again to leave, within limits.
CROWDING_POWER, CROWDING_LIMITS = 8, (0.4, 2.5)


class Housing:
    def __init__(self, run: Run) -> None:
        self.planned = planned_dwellings(run)
        if not run.scenario.families.together:
            return
        authority = pd.Index(AUTHORITIES).get_indexer(run.places.areas["authority"])
        self.losses = obsolescence_rates(run.bundles.get("housing", {}), run.scenario.housing)[authority]
        self.building = Building(run)
        private = np.flatnonzero(run.people.present & (run.people.arrangement != Arrangement.COMMUNAL))
        people = run.count("area", "age", among=private)
        self.outlook = Outlook(
            run.bundles["dwellings"], run.places, people, run.stock.occupied, headship(run, private)
        )
        # As the State's households shrink, so do those of new homes.
        self.new_size = run.bundles["dwellings"]["areas"]["new_household_size"].to_numpy() / self._mean_size(
            run
        )

        self._set_crowding(run, np.array(1))

    def __call__(self, run: Run) -> None:
        planned = self.planned[self.planned["year"] == run.year]
        if not run.scenario.families.together:
            return published_destinations(run, planned)
        stock, areas = run.stock, len(run.places.county)
        communal = run.households.persons[:, HouseholdType.communal]
        persons_each = share(self.outlook.people.sum(axis=1) + 2.5, stock.occupied.clip(min=0) + 1)
        most = (run.places.limit - communal).clip(min=0) / persons_each
        size = self.new_size * self._mean_size(run)

        seekers = Seekers(run)
        need = stock.need(seekers.with_settled, self.losses)
        stock.wear_out(self.losses)
        on_sites = np.bincount(planned["area"], planned["dwellings"], areas)
        built = self.building(run, need, on_sites, closed=stock.occupied >= most)
        stock.add(built, on_sites)

        if run.scenario.dwellings.led:
            follow_supply(run, seekers.with_settled, stock.room())
            seekers = Seekers(run)
        if (short := np.ceil(seekers.with_settled - stock.room() - 1e-6).clip(min=0).astype(np.int64)).any():
            double_up(run, short)
            seekers = Seekers(run)
        stock.occupy(seekers.with_settled, most)

        unusual = (planned["household_size"] - size[planned["area"]]).fillna(0) * planned["dwellings"]
        new_homes = built.clip(min=0)
        self._move_in(
            run, seekers, new_homes, new_homes * size + np.bincount(planned["area"], unusual, areas)
        )

    def _mean_size(self, run: Run) -> float:
        return self.outlook.people.sum() / run.stock.occupied.sum()

    def _move_in(self, run: Run, seekers: Seekers, new_homes: np.ndarray, new_residents: np.ndarray) -> None:
        people, places, members = run.people, run.places, seekers.members
        ages = people.age[members.rows].astype(np.int64)
        apart = np.append(
            run.find(arrangement=Arrangement.COMMUNAL), members.rows[people.present[members.rows]]
        )
        staying = tally(people).by("area", FIVE_YEAR_BANDS) - run.count("area", FIVE_YEAR_BANDS, among=apart)
        coming = np.bincount(
            members.each(seekers.county) * AGES + ages, minlength=len(COUNTIES) * AGES
        ).reshape(-1, AGES)
        by_county = people.counts.sum(axis=1) - run.count("county", "age", among=apart) + coming
        families = np.bincount(ages, members.each(members.sizes > 1), AGES)
        households = run.stock.occupied.clip(min=0)
        self.outlook.step(Year(by_county, households, new_homes, new_residents, families, coming.sum(axis=0)))

        expected, open_dwellings = (
            by_band(self.outlook.people, FIVE_YEAR_BANDS),
            (households - seekers.settled).clip(min=0),
        )
        abroad = members.sizes * (seekers.arrival == Arrival.ABROAD)
        from_abroad = places.share_of_county(
            open_dwellings * share(places.arrival_rates[Arrival.ABROAD], places.arrival_rates.sum(axis=0))
        )
        from_abroad *= np.bincount(seekers.county, abroad, len(COUNTIES))[places.county]
        bands = len(FIVE_YEAR_BANDS)
        cells = members.each(np.arange(len(abroad))) * bands + band_of_age(FIVE_YEAR_BANDS)[ages]
        by_age = np.bincount(cells, minlength=len(abroad) * bands).reshape(-1, bands)
        total = expected.sum(axis=1)
        areas = run.allot(
            "area",
            members,
            seekers.county,
            traits=np.column_stack([by_age, members.sizes, abroad]),
            places=open_dwellings,
            wanted=np.column_stack([expected - staying, total - staying.sum(axis=1), from_abroad]),
            weights=np.column_stack(
                [
                    run.scenario.destinations.by_life_stage / (expected + 1),
                    TOTAL_MATTERS / (total + 1),
                    ABROAD_MATTERS / (from_abroad + 1),
                ]
            ),
        )
        run.settle(seekers.households, areas)
        there = staying + run.count("area", FIVE_YEAR_BANDS, among=members.rows)
        self._set_crowding(run, (there + 2) / (expected + 2))

    def _set_crowding(self, run: Run, surplus: np.ndarray) -> None:
        """People are likelier to leave where there will be more of their age than the area expects."""
        people = self.outlook.people + 1e-9
        outgrown = by_band(self.outlook.outgrown() * people, FIVE_YEAR_BANDS) / by_band(
            people, FIVE_YEAR_BANDS
        )
        run.places.crowding = ((surplus * outgrown) ** CROWDING_POWER).clip(*CROWDING_LIMITS)


def headship(run: Run, private: np.ndarray) -> np.ndarray:
    """By age, the households that a person accounts for, if its members share each one equally."""
    sizes = run.households.records["size"][run.people.household[private]]
    return share(run.count("age", among=private, worth=1 / sizes), run.count("age", among=private))
