"""Some who would live alone or with housemates go back to a parent in the same county. The paper has no such event."""

import numpy as np

from daonra.core.categories import NOBODY, Arrangement
from daonra.model.mending import one_by_one
from daonra.model.run import Run


def coming_home(run: Run) -> None:
    people = run.people
    rows = run.choose(
        "come home", run.rates("come_home"), run.who(arrangement=[Arrangement.ALONE, Arrangement.SHARING])
    )
    mothers, fathers = people.mother[rows], people.father[rows]
    parents = np.where((mothers != NOBODY) & people.present[mothers], mothers, fathers)
    known = (parents != NOBODY) & people.present[parents]
    rows, parents = rows[known], parents[known]
    can_host = ~np.isin(
        people.arrangement[parents], [Arrangement.COMMUNAL, Arrangement.WITH_PARENTS]
    ) & ~np.isin(parents, rows, kind="table")
    welcome = can_host & (run.bound_for(parents) == run.bound_for(rows))
    run.join(one_by_one(rows[welcome]), parents[welcome])
