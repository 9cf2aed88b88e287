"""Marriages end (SEMIPro, section 3.9) and cohabiting couples break up. One of the two then moves out."""

import numpy as np

from daonra.core.categories import NOBODY, Arrangement, Marital, Sex
from daonra.core.raking import share
from daonra.engine.lookup import By
from daonra.io.bundles import named
from daonra.model.run import Run


class Separations:
    def __init__(self, run: Run) -> None:
        """The courts give one rate for all marriages. It is kept, but the old part less than the young."""
        published = named(run.bundles["lifecourse"]["parameters"])
        rate = (published["divorces_per_year"] + published["separations_per_year"]) / (
            published["married_persons"] / 2
        )
        married = run.last_year.by("marital_status", "sex", "age")[Marital.MAR]
        by_age = run.rates.by_age["part"] if run.scenario.families.together else np.ones(married.shape)
        self.chance = By(rate * by_age * share(married.sum(), (married * by_age).sum()), "sex", "age")

    def __call__(self, run: Run) -> None:
        people = run.people
        drawn = run.choose("separation", self.chance, run.who(marital_status=Marital.MAR))
        parting = drawn[people.spouse[drawn] < drawn]  # one spouse's draw decides for the couple
        run.record("separations", parting)
        spouses = people.spouse[parting]
        both = np.append(parting, spouses[spouses != NOBODY])
        people.marital_status[both], people.spouse[both] = Marital.SEP, NOBODY
        if not run.scenario.families.together:
            run.households.refresh(parting)
            return

        drawn = run.choose(
            "break-up",
            run.rates("part", run.rates.value["cohabitants_who_part"]),
            run.who(arrangement=Arrangement.COHABITING),
        )
        drawn = drawn[people.partner[drawn] < drawn]
        steadier = np.where(run.households.of(drawn)["size"] > 2, run.rates.value["parents_part_less"], 1)
        move_out(
            run,
            np.append(parting[people.partner[parting] != NOBODY], drawn[run.draws("stay", drawn) < steadier]),
        )


def move_out(run: Run, parting: np.ndarray) -> None:
    """Their children stay in the home, mostly with the mother. Whoever leaves takes only their own."""
    people = run.people
    partners, woman = people.partner[parting], people.sex[parting] == Sex.F
    she_stays = np.where(
        run.households.of(parting)["size"] > 2, run.rates.value["mother_keeps_children"], 0.5
    )
    stays = (run.draws("who stays", parting) < she_stays) == woman
    run.look_for_home(run.family_of(np.where(stays, partners, parting)))
