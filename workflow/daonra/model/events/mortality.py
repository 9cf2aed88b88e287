"""Deaths (SEMIPro, section 3.5)."""

from daonra.core.categories import NOBODY, Marital
from daonra.engine.lookup import By
from daonra.model.run import Run


def mortality(run: Run) -> None:
    """Everyone has the chance of dying of their sex and age, wherever they live. `remove` widows a spouse."""
    chances = run.demography.death_chances(run.year, run.real_counts())
    run.remove(run.choose("death", By(chances, "sex", "age")), "deaths")

    # A spouse who lives abroad dies as someone of the other sex and the same age would.
    married = run.who(marital_status=Marital.MAR)
    bereaved = run.choose("death abroad", By(chances[::-1], "sex", "age"), among=married)
    run.people.marital_status[bereaved[run.people.spouse[bereaved] == NOBODY]] = Marital.WID
