"""From those counted on census night to the usual residents, at any scale."""

import numpy as np

from daonra.base.draws import salt, weighted
from daonra.core.categories import ADULT_AGE, AGES, Sex
from daonra.core.compiled import kernel
from daonra.core.errors import DaonraError
from daonra.core.geography import REGIONS
from daonra.core.rounding import round_systematically
from daonra.engine.streams import generator, uniform
from daonra.io.person_files import Columns

CELLS = len(Sex) * AGES


def whole_targets(residents: np.ndarray, scale: float) -> np.ndarray:
    """Region × sex × age in whole people, adding up to the rounded total."""
    total = round(round(residents.sum()) * scale)
    return round_systematically(residents * (total / residents.sum()), 0.5)


def resample(census: Columns, targets: np.ndarray, region: np.ndarray, share: np.ndarray) -> Columns:
    """Drop and copy people until each region, sex and age has its target. Rows come out in area order.

    `region` and `share` give each area's region and the share of its count that lives there.
    """
    cell = (census["area_id"].astype(np.int32) * len(Sex) + census["sex"]) * AGES + census["age"]
    counted = np.bincount(cell, minlength=len(region) * CELLS).reshape(len(region), CELLS)
    wanted = np.zeros_like(counted)
    stand_ins = []
    for code, target in enumerate(targets.reshape(len(targets), CELLS)):
        areas = np.flatnonzero(region == code)
        weights = counted[areas] * share[areas, None]
        donor = _donors(weights.sum(axis=0), target, REGIONS[code])
        stand_ins += [(code, c, donor[c], target[c]) for c in np.flatnonzero(donor != np.arange(CELLS))]
        wanted[areas] = _share_out(weights, np.bincount(donor, target, CELLS), f"residents/{code}")

    rows, copied = _copies(cell, counted.ravel(), wanted.ravel(), salt("residents"))
    people = {name: values[rows] for name, values in census.items()}
    ids = people["person_id"] = people["person_id"].astype(np.int32, copy=False)
    ids[copied] = census["person_id"].max() + 1 + np.arange(np.count_nonzero(copied))
    for code, empty, donor_cell, number in stand_ins:
        alike = np.flatnonzero(people["age"] == donor_cell % AGES)
        alike = alike[(people["sex"][alike] == empty // AGES) & (region[people["area_id"][alike]] == code)]
        people["age"][generator(salt("stand-ins")).choice(alike, number, replace=False)] = empty % AGES
    _join_adults(people, region)
    if (people["area_id"][1:] < people["area_id"][:-1]).any():
        order = np.argsort(people["area_id"], kind="stable")
        people = {name: values[order] for name, values in people.items()}
    return people


def _donors(available: np.ndarray, target: np.ndarray, region: str) -> np.ndarray:
    """The cell that supplies each cell: itself or, if nobody was counted in it, the nearest age."""
    donor = np.arange(CELLS)
    for cell in np.flatnonzero((available == 0) & (target > 0)):
        same_sex = np.flatnonzero((available > 0) & (np.arange(CELLS) // AGES == cell // AGES))
        if not len(same_sex):
            raise DaonraError(
                f"the synthetic population has nobody of sex {Sex(int(cell) // AGES).name} in {region}"
            )
        donor[cell] = same_sex[np.abs(same_sex - cell).argmin()]
    return donor


def _share_out(weights: np.ndarray, target: np.ndarray, name: str) -> np.ndarray:
    """Area × cell in whole people: each cell's total is exact, and each area's is its own share, rounded."""
    expected = weights * (target / np.maximum(weights.sum(axis=0), 1e-12))
    offsets = generator(salt(name)).uniform(1e-6, 1 - 1e-6, CELLS)
    whole = round_systematically(expected, offsets, axis=0)
    _balance(whole, expected, round_systematically(expected.sum(axis=1), 0.5), salt(name))
    return whole


@kernel
def _balance(whole: np.ndarray, expected: np.ndarray, totals: np.ndarray, draw_salt: np.uint64) -> None:
    """Give each area its total by trading, with a later area, a cell that was rounded the other way."""
    areas, cells = whole.shape
    weights, turn = np.empty(cells), 0
    for area in range(areas - 1):
        excess = -totals[area]
        for cell in range(cells):
            excess += whole[area, cell]
        step = 1 if excess > 0 else -1
        for cell in range(cells):
            weights[cell] = max(0.0, step * (whole[area, cell] - expected[area, cell]) - 1e-9)
        while excess != 0:
            turn += 2
            cell = weighted(weights, uniform(draw_salt, turn))
            if cell < 0:
                break
            weights[cell] = 0
            # A later area takes the trade in proportion to how much its own rounding cost it.
            taker, reach = -1, uniform(draw_salt, turn + 1)
            for other in range(area + 1, areas):
                owed = step * (expected[other, cell] - whole[other, cell])
                if owed > 1e-9:
                    taker, reach = other, reach - owed
                    if reach < 0:
                        break
            if taker >= 0:
                whole[area, cell] -= step
                whole[taker, cell] += step
                excess -= step


@kernel
def _copies(
    cell: np.ndarray, counted: np.ndarray, wanted: np.ndarray, draw_salt: np.uint64
) -> tuple[np.ndarray, np.ndarray]:
    """The census row of each resident, spread evenly within cells, and whether it is a further copy."""
    credit, total = np.empty(len(counted), np.int64), 0
    for c in range(len(counted)):
        credit[c] = int(uniform(draw_salt, c) * counted[c])
        total += wanted[c]
    rows, copied, made = np.empty(total, np.int64), np.empty(total, np.bool_), 0
    for row in range(len(cell)):
        c, further = cell[row], False
        credit[c] += wanted[c]
        while credit[c] >= counted[c]:
            credit[c] -= counted[c]
            rows[made], copied[made] = row, further
            made, further = made + 1, True
    return rows, copied


def _join_adults(people: Columns, region: np.ndarray) -> None:
    """A small sample can leave an area with only children. They join the region's next area with adults."""
    adults = np.bincount(people["area_id"][people["age"] >= ADULT_AGE], minlength=len(region))
    home = np.arange(len(region), dtype=people["area_id"].dtype)
    for area in np.flatnonzero(adults == 0):
        if len(hosts := np.flatnonzero((adults > 0) & (region == region[area]))):
            home[area] = hosts[np.abs(hosts - area).argmin()]
    people["area_id"] = home[people["area_id"]]
