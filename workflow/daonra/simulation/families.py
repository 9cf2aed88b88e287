"""Who cares for whom. A child under 18 is in the mother's care while she is present, and then the father's."""

import numpy as np

from daonra.categories import ADULT_AGE, NOBODY
from daonra.compiled import inline, kernel
from daonra.simulation.people import People


@inline
def carer(child: int, present: np.ndarray, mother: np.ndarray, father: np.ndarray) -> int:
    if mother[child] != NOBODY and present[mother[child]]:
        return mother[child]
    return father[child] if father[child] != NOBODY and present[father[child]] else NOBODY


def take_into_care(people: People, children: np.ndarray) -> np.ndarray:
    """Add children to their carers' lists, and return each one's carer or NOBODY."""
    return _link(
        children, people.present, people.mother, people.father, people.first_child, people.next_sibling
    )


@kernel
def _link(
    children: np.ndarray,
    present: np.ndarray,
    mother: np.ndarray,
    father: np.ndarray,
    first_child: np.ndarray,
    next_sibling: np.ndarray,
) -> np.ndarray:
    carers = np.empty(len(children), np.int64)
    for i, child in enumerate(children):
        carers[i] = parent = carer(child, present, mother, father)
        if parent != NOBODY:
            next_sibling[child], first_child[parent] = first_child[parent], child
    return carers


def dependants(people: People, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The children under 18 in these people's care, and for each the position of its carer among them."""
    children, positions = [np.arange(0)], [np.arange(0)]
    position, child = np.arange(len(rows)), people.first_child[rows]
    while (listed := child != NOBODY).any():
        position, child = position[listed], child[listed]
        young = people.present[child] & (people.age[child] < ADULT_AGE)
        children.append(child[young])
        positions.append(position[young])
        child = people.next_sibling[child]
    return np.concatenate(children), np.concatenate(positions)
