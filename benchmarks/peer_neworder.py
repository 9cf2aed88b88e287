"""A small model of deaths, births and migration in neworder, on our base population and rates.

It keeps people in a data frame, as neworder's models usually do, and has no families, moves, study or work.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.core.categories import MAX_AGE, Sex
from daonra.io.bundles import Bundle, array
from daonra.io.person_files import read_persons
from measure import NumpyPass, peak_megabytes, print_table

try:
    import neworder
except ImportError:
    print("neworder is not installed.")
    sys.exit()

YEARS = 10
EMIGRATION, IMMIGRATION = 0.01, 0.018


class Population(neworder.Model):
    def __init__(self, results: Path) -> None:
        super().__init__(
            neworder.LinearTimeline(0, YEARS, YEARS), neworder.MonteCarlo.deterministic_identical_stream
        )
        self.people = pd.DataFrame(
            read_persons(results / "base/population.parquet", ["area_id", "sex", "age"]).columns
        )
        rates = Bundle(results / "harmonised/rates")
        self.dying = array(rates["life_table"], "qx").copy()
        self.dying[:, MAX_AGE] = 1
        self.bearing = np.zeros_like(self.dying)
        self.bearing[Sex.F] = array(rates["fertility"], "rate").mean(axis=0)

    def step(self) -> None:
        people = self.people
        sex, age = people["sex"].to_numpy(), people["age"].to_numpy()
        newborn = people[self.mc.hazard(self.bearing[sex, age]) > 0].assign(age=np.uint8(0))
        newborn["sex"] = self.mc.hazard(0.511, len(newborn)).astype(np.uint8)
        people = people[self.mc.hazard(self.dying[sex, age] + EMIGRATION * (1 - self.dying[sex, age])) == 0]
        people = people.assign(age=people["age"] + 1)
        immigrants = people[self.mc.hazard(IMMIGRATION, len(people)) > 0]
        self.people = pd.concat([people, newborn, immigrants], ignore_index=True)


def main(results: Path) -> None:
    model = Population(results)
    started = time.process_time()
    neworder.run(model)
    seconds, megabytes = (time.process_time() - started) / YEARS, peak_megabytes()
    numpy_pass = NumpyPass()
    passes = seconds / float(np.median([numpy_pass() for _ in range(9)]))
    print_table(
        ("Model", "Milliseconds a year", "NumPy passes", "Peak MB"),
        [("neworder", 1000 * seconds, passes, megabytes)],
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
