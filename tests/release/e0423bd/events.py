"""Events as a user of the first release wrote them, with all that its manual offers. Never edit them."""

import numpy as np

from daonra import Citizenship, Education, Marital, Run, Sex, Status


def early_retirement(run: Run) -> None:
    people = run.people
    rows = run.choose("early retirement", 0.2)
    age = people.age[rows]
    rows = rows[(age >= 60) & (age < 65) & (people.economic_status[rows] == Status.W)]
    people.economic_status[rows] = Status.R
    people.status_settled[rows] = True


class Upheaval:
    def __init__(self, run: Run) -> None:
        self.first_year = run.year + 1
        self.leitrim = int(np.flatnonzero(run.places.areas["county"] == "Leitrim")[0])
        assert {"area_id", "name"} < set(run.places.areas) and run.seed == 1 and run.scale == 0.001

    def __call__(self, run: Run) -> None:
        people = run.people
        if run.year > self.first_year:
            return
        by_age = (np.arange(106) == 30).astype(float)
        rows = run.choose("thirty", by_age)
        run.move(rows, np.full(len(rows), self.leitrim))
        rows = run.choose("women of forty", np.outer([1, 0], np.arange(106) == 40))
        assert (people.sex[rows] == Sex.F).all()
        run.move_with_children(rows, np.full(len(rows), self.leitrim, np.uint16))
        run.remove(run.choose("fifty", np.ones((26, 2, 1)) * (np.arange(106) == 50)), "emigrants")
        run.remove(np.flatnonzero(people.present & (people.age == 80)), "deaths")

        rows = np.flatnonzero(people.present & (people.age == 45))
        people.citizenship[rows[run.draws("passport", rows) < 2]] = Citizenship.UK
        spouses = people.spouse[rows]
        for parted in (rows[spouses >= 0], spouses[spouses >= 0]):
            people.marital_status[parted], people.spouse[parted] = Marital.SEP, -1

        rows = np.flatnonzero(people.present & (people.age == 35) & (people.economic_status != Status.S))
        people.education[rows], people.target_education[rows] = Education.DEG, Education.D
        people.economic_status[rows], people.course[rows] = Status.S, Education.D
        people.graduation_year[rows] = run.year + 4

        children = np.flatnonzero(people.present & (people.age == 3) & (people.mother >= 0))
        assert len(children) and (people.father[children] >= -1).all() and people.area.max() < 31
