"""The rates at which households form and part."""

import numpy as np

from daonra.core.ages import band_of_age
from daonra.core.categories import ADULT_AGE, AGES, Arrangement
from daonra.engine.lookup import By
from daonra.io.bundles import Tables, array, named

BY_AGE = ("leave_home", "form_union", "share", "come_home", "part", "think_again")


class HouseholdRates:
    def __init__(self, tables: Tables, lifecourse: Tables) -> None:
        self.value = named(tables["parameters"]) | named(lifecourse["parameters"])
        starts = tables["rates"]["age_from"].unique().tolist()
        adult = np.arange(AGES) >= ADULT_AGE
        self.by_age = {name: array(tables["rates"], name)[:, band_of_age(starts)] * adult for name in BY_AGE}

    def with_parents(self, weight: float) -> By:
        """A weight on grown children who live at home, against 1 for everyone else."""
        weights = np.ones((len(Arrangement), 2))
        weights[Arrangement.WITH_PARENTS, 1] = weight
        return By(weights, "arrangement", (0, ADULT_AGE))

    def __call__(self, name: str, times: float = 1) -> By:
        return By(self.by_age[name] * times, "sex", "age")
