"""Moves within a county, and then between counties."""

import numpy as np

from daonra.engine.parties import Parties, PartyChooser
from daonra.engine.streams import pick
from daonra.model.places import Arrival, stage_of
from daonra.model.run import Run


class Moves:
    def __init__(self, run: Run) -> None:
        self._within, self._between = PartyChooser(run, "move within"), PartyChooser(run, "move between")

    def __call__(self, run: Run) -> None:
        leaving, people = run.places.departure_weights, run.real_counts()
        parties = self._within.choose(run, run.demography.moves.within(people) * run.scale, leaving)
        settle(run, parties, Arrival.WITHIN_COUNTY, run.people.county(parties.heads))

        expected, destinations = run.demography.moves.between(run.year, people)
        parties = self._between.choose(run, expected * run.scale, leaving)
        counties = pick(
            destinations, run.people.county(parties.heads), run.draws("new county", parties.heads)
        )
        settle(run, parties, Arrival.OTHER_COUNTY, counties)


def settle(
    run: Run, parties: Parties, arrival: Arrival, counties: np.ndarray, closed: np.ndarray | None = None
) -> None:
    """Move each party to an area of the county given for it."""
    stages = stage_of(run.people.age[parties.heads], parties.with_children)
    draws = run.draws(f"new area/{arrival.name}/{closed is None}", parties.heads)
    run.move(
        parties.rows,
        run.places.destinations(arrival, counties, stages, parties.sizes, draws, closed).repeat(
            parties.sizes
        ),
    )
