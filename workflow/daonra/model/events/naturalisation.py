"""Residents of a year or more become Irish citizens, at the scenario's rate. The paper has no such event."""

from daonra.config.trajectory import value_in
from daonra.core.categories import Citizenship
from daonra.model.run import Run


def naturalisation(run: Run) -> None:
    if rate := value_in(run.scenario.migration.naturalisation_rate, run.year):
        eligible = run.who(recent_immigrant=False) & ~run.who(citizenship=Citizenship.IE)
        granted = run.choose("naturalisation", rate, among=eligible)
        run.people.citizenship[granted] = Citizenship.IE
