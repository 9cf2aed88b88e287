import numpy as np
import pandas as pd

from daonra.config.synthesis import Synthesis
from daonra.core.categories import Education, Marital, Status
from daonra.harmonise.census.cells import AXES, CLASS_OF_AGE, CLASS_STARTS, SHAPE, possible_cells
from daonra.synthesis import whole_people
from daonra.synthesis.fit_tests import fit_by_table, tabulate
from daonra.synthesis.ipf import AreaFitter
from daonra.synthesis.population import synthesise
from persons import impossible
from synthesis import made_up


def error(people, margins):
    return fit_by_table(tabulate(people, margins), margins)["absolute_error"].sum()


def test_every_possible_cell_holds_possible_people():
    people = dict(zip(AXES, np.nonzero(possible_cells()), strict=True))
    assert impossible(people | {"age": CLASS_STARTS[people["age"]]}) == {}


def test_people_equal_those_who_were_counted(towns, margins, seed):
    persons = synthesise(margins, seed, Synthesis())
    made = pd.DataFrame(persons.columns)
    truth = pd.concat([town.assign(area_id=area) for area, town in enumerate(towns)])
    for frame in (made, truth):
        frame["age"] = np.where(frame["age"] < 20, frame["age"], np.minimum(frame["age"] // 5 * 5, 85))
        frame["recent_immigrant"] = frame["recent_immigrant"].astype(int)
    for keys in [["sex", name] for name in AXES[1:5]] + [[name] for name in AXES[5:]]:
        assert (
            made.groupby(["area_id", *keys]).size().to_dict()
            == truth.groupby(["area_id", *keys]).size().to_dict()
        )
    assert error(persons.columns, margins) == 0
    assert impossible(persons.columns) == {}
    assert made["person_id"].tolist() == list(range(len(truth)))
    assert persons.labels["area_id"] == ["id0", "id1", "id2", "id3"]
    assert made.query("household_size == 0")["age"].min() >= 18


def test_areas_of_a_few_odd_people_are_met_exactly(seed):
    areas = [made_up.draw(possible_cells(), count, count) for count in range(1, 80)]
    margins = made_up.margins_of(made_up.saps(*areas))
    people = synthesise(margins, seed, Synthesis()).columns
    assert error(people, margins) == 0
    assert impossible(people) == {}


def test_an_area_whose_older_people_must_all_be_retired(cells):
    rows = [(0, 40, Education.US, Status.R)] * 30 + [(0, 30, Education.NA, Status.S)] * 30
    area = pd.DataFrame([(*row, Marital.SGL, 0, 0) for row in rows], columns=AXES)
    targets = made_up.margins_of(made_up.saps(area)).to_fit(0)
    unfinished = AreaFitter(cells, max_iterations=1).fit(targets).table
    made = np.unravel_index(whole_people.exact(unfinished, targets, np.random.default_rng(0)), SHAPE)
    assert ((made[1] == CLASS_OF_AGE[40]) == (made[3] == Status.R)).all()


def test_truncate_replicate_sample_keeps_the_whole_parts_and_the_total(cells, margins):
    targets = margins.to_fit(0)
    fitted = AreaFitter(cells).fit(targets).table
    made = whole_people.truncate_replicate_sample(fitted, targets, np.random.default_rng(0))
    assert len(made) == 1500
    assert set(np.bincount(made, minlength=fitted.size) - np.floor(fitted.ravel())) == {0, 1}


def test_single_years_follow_the_rise_of_retirement_within_a_band(seed, cells):
    margins = made_up.margins_of(made_up.saps(made_up.draw(cells, 40_000)))
    people = pd.DataFrame(synthesise(margins, seed, Synthesis()).columns)
    retired = (people["economic_status"] == Status.R).groupby(people["age"]).mean()
    assert retired[64] > 2 * retired[60]


def test_real_areas_are_met_exactly(real_margins, seed):
    sizes = real_margins.ages.sum(axis=(1, 2))
    communal = real_margins.tables["household_size"][:, 0, -1] / sizes
    extremes = [sizes.argmin(), sizes.argmax(), communal.argmax()]
    margins = real_margins.of_areas(np.union1d(np.arange(0, 3420, 20), extremes))
    people = synthesise(margins, seed, Synthesis()).columns
    assert error(people, margins) == 0
    assert impossible(people) == {}
