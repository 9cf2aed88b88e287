import numpy as np
import pytest

from daonra.core.categories import Citizenship, Education, Marital, Status
from daonra.core.raking import margin
from daonra.core.who_can_exist import YOUNGEST_RETIRED
from daonra.harmonise.census.cells import CLASS_OF_AGE, CLASS_STARTS, EMPTY_CELL, possible_cells
from persons import impossible


def test_only_possible_cells_have_weight(cells):
    assert cells[possible_cells()].min() == EMPTY_CELL
    assert not cells[~possible_cells()].any()


def test_recent_immigrants_are_like_the_published_ones(cells):
    immigrants = cells[..., 1] / cells[..., 1].sum()
    assert cells[..., 1].sum() == pytest.approx(89_512, rel=0.01)
    assert margin(immigrants, (5,))[Citizenship.IE] == pytest.approx(0.328, abs=0.005)
    assert margin(immigrants, (1,))[CLASS_OF_AGE[25] : CLASS_OF_AGE[45]].sum() == pytest.approx(
        0.5085, abs=0.005
    )


def test_the_share_of_students_falls_with_each_year_of_age(cells):
    status = margin(cells, (1, 3))[CLASS_OF_AGE[15] : CLASS_OF_AGE[30]]
    students = status[:, Status.S] / status.sum(axis=1)
    assert students[0] > 0.97
    assert (np.diff(students) < 0.005).all()


def test_status_shares_are_a_complete_grid(seed):
    shares = seed["status_shares"]
    groups = shares.groupby(["sex", "age_from", "age_to", "citizenship", "education"])["share"]
    assert groups.size().tolist() == [6] * (2 * 15 * 4 * 9)
    np.testing.assert_allclose(groups.sum(), 1)
    assert shares.query(f"status == 'R' and age_from < {YOUNGEST_RETIRED}")["share"].max() == 0


def test_status_shares_give_back_the_census(seed, cells):
    people = cells[:, :, : Education.NA].sum(axis=(3, 4, 6))  # sex × age class × level × citizenship
    people = np.add.reduceat(people, CLASS_OF_AGE[15:90:5], axis=1).transpose(0, 1, 3, 2)
    shares = seed["status_shares"]
    expected = (shares["share"] * np.repeat(people.ravel(), 6) / people.sum()).groupby(shares["status"]).sum()
    for status, count in {"W": 2_320_297, "UNE": 210_802, "R": 657_790, "LAHF": 272_318}.items():
        assert expected[status] == pytest.approx(count / (4_136_852 - 459_275), rel=0.005)


def test_the_synthetic_survey_has_plausible_households(seed, cells):
    people = seed["synthetic_survey"]
    households = people.groupby("household")
    assert impossible({name: people[name].to_numpy() for name in people}) == {}
    assert households["age"].max().min() >= 18
    assert households.size().mean() == pytest.approx(2.74, abs=0.05)
    married = people[people["marital_status"] == Marital.MAR]
    assert (married.groupby("household")["sex"].transform("nunique") == 2).mean() > 0.9
    children = margin(cells, (1,))[CLASS_STARTS < 15].sum() / cells.sum()
    assert (people["age"] < 15).mean() == pytest.approx(children, abs=0.002)
