"""What a run counts each year, for its tables."""

import numpy as np

from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.categories import HouseholdType, Sex
from daonra.io.run_counts import HOUSEHOLDS_BY_SIZE, LAYOUTS
from daonra.model.run import Run


def yearly_counts(run: Run) -> dict[str, np.ndarray]:
    """This year's part of each table in LAYOUTS."""
    counted, bands = run.last_year, FIVE_YEAR_BANDS
    flagged, households = counted.by("flags", "area"), run.households
    areas = run.accounts | {"start_population": run.start_population, "population": flagged.sum(axis=0)}
    for bit, name in enumerate(("immigrant_origin", "foreign_origin", "at_work")):
        areas[name] = flagged[np.arange(len(flagged)) >> bit & 1 == 1].sum(axis=0)
    areas |= dict(zip(HOUSEHOLDS_BY_SIZE, households.by_size.T, strict=True))
    areas |= run.stock.counts()
    for kind in HouseholdType:
        areas[f"{kind.name}_households"] = households.number[:, kind] * (kind != HouseholdType.communal)
        areas[f"{kind.name}_persons"] = households.persons[:, kind]
    births = np.zeros_like(run.people.counts)
    births[:, Sex.F] = run.births_by_age
    attributes = [
        by_band(counted.by(name, "county", "sex", "age"), bands) for name in ("marital_status", "citizenship")
    ]
    attributes += [counted.by(name, "county", "sex", bands) for name in ("education", "economic_status")]
    return {
        "areas": np.stack([areas[name] for name in LAYOUTS["areas"].measures]),
        "area_ages": counted.by(bands, "area", "sex"),
        "ages": np.stack([run.people.counts, births]),
        "attributes": np.concatenate([*attributes, *(each[None] for each in declared_counts(run).values())]),
    }


def declared_counts(run: Run) -> dict[str, np.ndarray]:
    """County × sex × age band: those who have each column, or each of its labels, that asks to be in the summary."""
    counts: dict[str, np.ndarray] = {}
    for name, column in run.people.columns.items():
        if column.summary:
            table = run.count(name, "county", "sex", FIVE_YEAR_BANDS)
            names = [f"{name}_{label}" for label in column.labels] if column.labels else [name]
            counts |= dict(zip(names, table[-len(names) :], strict=True))
    return counts
