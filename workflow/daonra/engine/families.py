"""Who cares for whom. A child under 18 is in the mother's care while she is present, and then the father's."""

import numpy as np

from daonra.core.categories import ADULT_AGE, NOBODY
from daonra.core.compiled import inline, kernel
from daonra.engine.intrinsics import prefetch
from daonra.engine.people import People


@inline
def carer(kin: np.ndarray, child: int | np.integer) -> int:
    mother, father = kin[child]["mother"], kin[child]["father"]
    if mother != NOBODY and kin[mother]["present"]:
        return mother
    return father if father != NOBODY and kin[father]["present"] else NOBODY


def take_into_care(people: People, children: np.ndarray) -> np.ndarray:
    """Add children to their carers' lists, and return each one's carer or NOBODY."""
    return _link(children, people.kin)


@kernel
def _link(children: np.ndarray, kin: np.ndarray) -> np.ndarray:
    carers = np.empty(len(children), np.int64)
    for i, child in enumerate(children):
        prefetch(kin, kin[children[min(i + 12, len(children) - 1)]]["mother"])
        carers[i] = parent = carer(kin, child)
        if parent != NOBODY:
            kin[child]["next_sibling"], kin[parent]["first_child"] = kin[parent]["first_child"], child
    return carers


def dependants(people: People, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The children under 18 in these people's care, and for each the position of its carer among them."""
    children, positions = [np.arange(0)], [np.arange(0)]
    position, child = np.arange(len(rows)), people.first_child[rows]
    while (listed := child != NOBODY).any():
        position, child = position[listed], child[listed]
        records = people.kin.take(child)
        young = records["present"] & (np.uint8(people.clock) - records["born"] < ADULT_AGE)
        children.append(child[young])
        positions.append(position[young])
        child = records["next_sibling"]
    return np.concatenate(children), np.concatenate(positions)
