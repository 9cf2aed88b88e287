"""The CPU time of each life event in a run of M1 to 2057, on one core."""

import sys
import time
from pathlib import Path

import numpy as np

from daonra.cohort.scenario import project_scenario
from daonra.config.load import load_config
from daonra.io.bundles import Bundle
from daonra.model.simulate import Simulation
from measure import NumpyPass, print_table

END_YEAR = 2057


def main(results: Path) -> None:
    bundles = {path.name: Bundle(path) for path in (results / "harmonised").iterdir() if path.is_dir()}
    scenario = load_config().scenario("M1")

    def start() -> Simulation:
        return Simulation(results / "base/population.parquet", bundles, scenario, END_YEAR, 1)

    start().step()  # loads the compiled code
    simulation, numpy_pass, passes = start(), NumpyPass(), []
    while simulation.run.year < END_YEAR:  # the yardstick is taken between the years, under the same load
        simulation.step()
        passes.append(numpy_pass())
    yardstick = float(np.median(passes))
    seconds = {name: total / len(passes) for name, total in simulation.seconds.items()}
    seconds |= {"**a whole year**": sum(seconds.values()), "one NumPy pass": yardstick}
    print_table(
        ("Event", "Milliseconds a year", "NumPy passes"),
        ((k, round(1000 * v), f"{v / yardstick:.2f}") for k, v in seconds.items()),
    )
    if "residents" in bundles:
        started = time.process_time()
        project_scenario(bundles, scenario, END_YEAR)
        print(f"\nThe cohort model's own computation takes {time.process_time() - started:.2f} s.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
