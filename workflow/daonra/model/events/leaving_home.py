"""Grown children leave their parents' home, and young families leave the home that they share with another.

Readiness is the scenario's multiple of the usual chances. Children leave sooner where their area has too many of
their age, and later where dwellings are short. The paper has no such event.
"""

from daonra.core.categories import ADULT_AGE, HEADS_OF_FAMILIES, Arrangement, HouseholdType
from daonra.model.mending import one_by_one
from daonra.model.run import Run

YOUNG_FAMILIES = range(ADULT_AGE, 45)  # the ages of their parents or partners


def leaving_home(run: Run) -> None:
    readiness = run.readiness_to_leave_home()
    at_home = run.who(arrangement=Arrangement.WITH_PARENTS, moved=False)
    run.look_for_home(
        one_by_one(
            run.choose(
                "leave home", run.rates("leave_home", readiness), at_home, [run.mobility.leaving_home()]
            )
        )
    )

    young_heads = run.who(age=YOUNG_FAMILIES, arrangement=HEADS_OF_FAMILIES)
    drawn = run.choose(
        "family leaves", readiness * run.rates.value["lodging_families_who_leave"], young_heads
    )
    drawn = drawn[run.households.of(drawn)["type"] == HouseholdType.several_families]
    run.look_for_home(run.family_of(run.one_of_each_couple(drawn), with_partner=True))
