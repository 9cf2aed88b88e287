"""People enter and leave halls, nursing homes and other communal establishments. The paper has no such event.

Each area has places for each band of ages: those of the base year, growing with its county's people of those ages
unless the scenario says otherwise. Places that fall empty are refilled from the county's single people, and
from some of its retired spouses.
"""

import numpy as np

from daonra.config.trajectory import value_in
from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import ADULT_AGE, AGES, UNATTACHED, Arrangement, Status
from daonra.core.raking import normalised, share
from daonra.engine.lookup import By
from daonra.model.mending import one_by_one
from daonra.model.run import Run
from daonra.model.seekers import area_in_county

BANDS = (0, ADULT_AGE, 20, 22, 25, 35, 50, 65, 75, 80, 85, 90)
HALLS_UNTIL, CARE_FROM = 25, 65


class Communal:
    def __init__(self, run: Run) -> None:
        self.base_places = run.count(
            "area", BANDS, among=run.who(arrangement=Arrangement.COMMUNAL, age=range(ADULT_AGE, AGES))
        )
        self.base_people = by_band(run.people.counts.sum(axis=1), BANDS)
        value, ages = run.rates.value, np.array(BANDS)
        self.leaving = np.select(
            [ages < ADULT_AGE, ages < HALLS_UNTIL, ages < CARE_FROM],
            [0, value["leave_halls"], value["leave_other_communal"]],
        )
        self.likely = np.zeros((len(Arrangement), len(Status)))
        self.likely[UNATTACHED] = 1
        self.likely[Arrangement.LONE_PARENT, Status.R] = 1
        self.likely[Arrangement.MARRIED, Status.R] = value["married_enter_care"]
        self.likely[:, Status.S] *= value["students_enter_halls"]

    def __call__(self, run: Run) -> None:
        residents = run.who(arrangement=Arrangement.COMMUNAL)
        places = self.places(run)
        held = run.count("area", BANDS, among=residents)
        # Those who have outgrown their places leave too, but nobody is put out of a nursing home.
        chance = np.maximum(self.leaving, (self.leaving > 0) * (1 - share(places, held)))
        leavers = run.choose("leave communal", By(chance, "area", BANDS), residents)
        run.look_for_home(run.family_of(leavers))

        empty = places - held + run.count("area", BANDS, among=leavers)
        wanted, care = run.places.by_county(empty), np.array(BANDS) >= CARE_FROM
        # Residents of a nursing home age into other bands, so an overfull band offsets the vacancies in the others.
        wanted[:, care] = normalised(wanted[:, care].clip(min=0), 1) * wanted[:, care].sum(
            axis=1, keepdims=True
        )
        likely = By(self.likely, "arrangement", "economic_status")
        entrants = run.choose_quota(
            "enter communal", By(wanted.clip(min=0), "county", BANDS), ~run.people.moved, [likely]
        )
        bands = band_of_age(BANDS)[run.people.age[entrants]]
        areas = area_in_county(
            run, "communal", one_by_one(entrants), run.people.county(entrants), empty.clip(min=0).T, bands
        )
        run.make_communal(entrants, areas)

    def places(self, run: Run) -> np.ndarray:
        """Area × band."""
        growth = share(by_band(run.people.counts.sum(axis=1), BANDS), self.base_people)
        settings, ages = run.scenario.dwellings, np.array(BANDS)
        for rate, bands in (
            (settings.hall_places, ages < HALLS_UNTIL),
            (settings.care_places, ages >= CARE_FROM),
        ):
            if rate is not None:
                years = range(run.demography.years[1], run.year + 1)
                # The scenario sets their number. Which ages fill them still follows the county's people.
                base = run.places.by_county(self.base_places)[:, bands]
                by_people = share((base * growth[:, bands]).sum(axis=1), base.sum(axis=1))
                by_scenario = np.prod([1 + value_in(rate, year) for year in years])
                growth[:, bands] *= share(np.array(by_scenario), by_people)[:, None]
        return self.base_places * growth[run.places.county]
