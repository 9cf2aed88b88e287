"""Grown children leave their parents' home, and young families leave the home that they share with another."""

from daonra.core.categories import ADULT_AGE, Arrangement, HouseholdType
from daonra.model.mending import one_by_one
from daonra.model.run import Run


def leaving_home(run: Run) -> None:
    people, readiness = run.people, run.readiness_to_leave_home()
    at_home = run.who(arrangement=Arrangement.WITH_PARENTS, moved=False)
    run.look_for_home(
        one_by_one(
            run.choose("leave home", run.rates("leave_home", readiness), at_home, [run.places.leaving_home()])
        )
    )

    young_heads = run.who(
        age=range(ADULT_AGE, 45),
        arrangement=[Arrangement.LONE_PARENT, Arrangement.COHABITING, Arrangement.MARRIED],
    )
    drawn = run.choose(
        "family leaves", readiness * run.rates.value["lodging_families_who_leave"], young_heads
    )
    drawn = drawn[run.households.of(drawn)["type"] == HouseholdType.several_families]
    run.look_for_home(run.family_of(drawn[people.partner[drawn] < drawn], with_partner=True))
