"""Our IPF beside ipfn and humanleague: the same areas, seed and margins."""

import contextlib
import io
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from daonra.harmonise.census.cells import MARGIN_AXES
from daonra.harmonise.census.margins import Margins
from daonra.io.bundles import Bundle
from daonra.synthesis.by_ipf import seed_table
from daonra.synthesis.ipf import AreaFitter
from measure import print_table

AREAS = 10
AXES = [list(axes) for axes in MARGIN_AXES.values()]
Fitter = Callable[[list[np.ndarray]], np.ndarray]


def with_daonra(seed: np.ndarray) -> Fitter:
    fitter = AreaFitter(seed)
    return lambda margins: fitter.fit(margins).table


def with_ipfn(seed: np.ndarray) -> Fitter:
    from ipfn.ipfn import ipfn

    return lambda margins: ipfn(
        seed.copy(), margins, AXES, convergence_rate=1e-4, max_iteration=200
    ).iteration()


def with_humanleague(seed: np.ndarray) -> Fitter:
    import humanleague

    return lambda margins: humanleague.ipf(seed, [np.array(axes) for axes in AXES], margins)[0]


def worst_miss(table: np.ndarray, margins: list[np.ndarray]) -> float:
    sums = (np.einsum(table, range(table.ndim), axes) for axes in AXES)
    return max(np.abs(fitted - margin).max() for fitted, margin in zip(sums, margins, strict=True))


def main(results: Path) -> None:
    census = Margins.from_tables(Bundle(results / "harmonised/census"))
    seed = np.array(seed_table(Bundle(results / "harmonised/seed")))
    chosen = np.linspace(0, len(census.area_ids) - 1, AREAS).astype(int)
    areas = [[margin.astype(float) for margin in census.to_fit(area)] for area in chosen]
    rows: list[tuple[object, ...]] = []
    for name, prepare in {"daonra": with_daonra, "ipfn": with_ipfn, "humanleague": with_humanleague}.items():
        try:
            fit = prepare(seed)
        except ImportError:
            rows.append((name, "not installed", ""))
            continue
        with contextlib.redirect_stdout(io.StringIO()):
            fit(areas[0])
            started = time.process_time()
            tables = [fit(margins) for margins in areas]
        rows.append(
            (
                name,
                1000 * (time.process_time() - started) / AREAS,
                float(np.median(list(map(worst_miss, tables, areas)))),
            )
        )
    print_table(("Fit", "Milliseconds an area", "Worst margin's miss in people, median area"), rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
