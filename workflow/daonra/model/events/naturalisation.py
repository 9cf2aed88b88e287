"""Residents become Irish citizens, at the scenario's rate."""

from daonra.config.trajectory import value_in
from daonra.core.categories import Citizenship
from daonra.model.run import Run


def naturalisation(run: Run) -> None:
    if rate := value_in(run.scenario.migration.naturalisation_rate, run.year):
        rows = run.choose("naturalisation", rate)
        run.people.citizenship[rows[~run.people.recent_immigrant[rows]]] = Citizenship.IE
