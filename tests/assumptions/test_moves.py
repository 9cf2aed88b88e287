"""Young adults' moves keep a county's ages, and leave its total alone."""

import numpy as np
import pytest

from daonra.cohort.projection import project
from daonra.cohort.scenario import demography
from daonra.core.geography import COUNTIES
from daonra.io.bundles import array
from models import bundles, scenario, simulation

GALWAY, STUDENTS = COUNTIES.index("Galway"), slice(20, 22)


def test_a_university_county_keeps_its_students_at_no_cost_to_its_total(finished):
    base = array(bundles(finished)["residents"]["residents"], "population")[0].copy()
    base[GALWAY, :, STUDENTS] *= 2

    def after_two_years(pull):
        assumptions = scenario(moves={"young_adults": pull})
        return project(base, demography(bundles(finished), assumptions, base, range(2022, 2025))).population[
            -1
        ]

    def share_of_students(people):
        return people[GALWAY, :, STUDENTS].sum() / people[:, :, STUDENTS].sum()

    without, fully = after_two_years(0), after_two_years(1)
    assert share_of_students(without) < 0.6 * share_of_students(base)
    assert share_of_students(fully) == pytest.approx(share_of_students(base), rel=0.1)
    assert fully.sum(axis=(1, 2)) == pytest.approx(without.sum(axis=(1, 2)), rel=0.003)
    assert fully.sum(axis=0) == pytest.approx(without.sum(axis=0), rel=1e-3, abs=0.5)


def test_the_simulated_people_make_these_moves(finished):
    def students_left(pull):
        def younger(base):
            """Galway's single people of 22 to 29 are all 20."""
            in_galway = (bundles(finished)["areas"]["areas"]["county"] == "Galway").to_numpy()[
                base["area_id"]
            ]
            chosen = in_galway & np.isin(base["age"], range(22, 30)) & (base["marital_status"] == 0)
            return base | {"age": np.where(chosen, 20, base["age"]).astype(np.uint8)}

        model = simulation(finished, scenario(moves={"young_adults": pull}), change=younger)
        model.step()
        model.step()
        return model.run.people.counts[GALWAY, :, STUDENTS].sum()

    assert students_left(1) > 2 * students_left(0)
