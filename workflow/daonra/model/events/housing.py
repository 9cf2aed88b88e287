"""Dwellings are built and lost, and every household that is looking for one finds it, or doubles up.

An area takes as many households as it has open dwellings: new ones, and those freed by deaths and departures.
It takes those whose ages it lacks most. Where a county is short, those who double up are mostly single people, above
all those with a parent nearby. The paper has no dwellings: see `published_destinations`.
"""

from daonra.areas.inputs import Inputs
from daonra.areas.projection import AreaModel
from daonra.core.categories import PRIVATE, HouseholdType
from daonra.core.raking import share
from daonra.model.moving_in import move_in, set_crowding
from daonra.model.run import Run
from daonra.model.seekers import Seekers
from daonra.model.shortage import double_up, follow_supply


class Housing:
    def __init__(self, run: Run) -> None:
        private = run.find(arrangement=PRIVATE)
        people = run.count("area", "age", among=private)
        # By age, the households that a person accounts for, if its members share each one equally.
        heads = run.count("age", among=private, worth=1 / run.households.of(private)["size"])
        given = Inputs(
            run.bundles, run.scenario, run.demography.years, run.scale, run.places, run.stock, run.planned
        )
        self.areas = AreaModel(given, people, share(heads, people.sum(axis=0)))
        set_crowding(run, self.areas.outlook, surplus=1)

    def __call__(self, run: Run) -> None:
        seekers = Seekers(run)
        self.areas.build(run.year, seekers.to_house, run.households.persons[:, HouseholdType.communal])

        # Where that is too few, households go to another county if the supply leads, or else double up.
        if run.scenario.dwellings.led:
            seekers = follow_supply(run, seekers)
        move_in(run, self.areas, double_up(run, seekers))
