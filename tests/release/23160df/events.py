"""Events as a user of the second release wrote them, with every verb that its manual added. Never edit them."""

import numpy as np

from daonra import Arrangement, By, Column, Marital, Run, Sex, Status


class Smoking:
    columns = {  # noqa: RUF012
        "smoker": Column(bool, default=False, summary=True, from_donor=True),
        "brand": Column(["none", "plain", "mint"], summary=True, from_mother=True),
        "packs": Column(np.int16, saved=False),
        "social_class": Column(str, from_mother=True, from_donor=True),
    }

    def __init__(self, run: Run) -> None:
        self(run)

    def __call__(self, run: Run) -> None:
        people = run.people
        people.smoker[run.find(smoker=True)] = False
        adults = run.who(age=range(20, 40))
        rows = run.choose("smokes", By([0, 1], "sex"), among=adults, weight=[By([1, 1, 0], (0, 15, 30))])
        people.smoker[rows], people.packs[rows] = True, 3
        people.brand[rows] = run.pick("brand", rows, [[0, 1, 0], [0, 0, 1]], "sex")
        assert run.count("county", "sex", among=run.who(smoker=True))[:, Sex.M].sum() == len(rows)


def lodgers(run: Run) -> None:
    people = run.people
    if run.year > 2023:
        return
    alone = run.who(arrangement=Arrangement.ALONE, marital_status=Marital.SGL, age=range(25, 70))
    men = run.choose_quota("lodger", By([0, 5], "sex"), among=alone, weight=[By([1, 2], (0, 40))])
    women = np.flatnonzero(alone & (people.sex == Sex.F))
    men, women = run.match("lodger", men, women, ["region"], 2)
    run.join(run.family_of(men), women)
    run.make_partners(men, women)
    assert len(men) and (people.partner[men] == women).all()
    assert (people.household[men] == people.household[women]).all()
    run.add({"sex": np.full(2, Sex.F), "age": np.zeros(2, int), "area": 0, "mother": women[0]}, "births")
    run.add(
        {
            "sex": np.full(3, Sex.M),
            "age": np.full(3, 104),
            "area": 0,
            "economic_status": Status.R,
            "education": 1,
        },
        "immigrants",
    )
