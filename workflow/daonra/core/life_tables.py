"""The years lived under a table of death rates."""

import numpy as np

LIVED_BY_INFANTS_WHO_DIE = 0.1  # of a year: most infant deaths come in the first weeks


def person_years(qx: np.ndarray) -> np.ndarray:
    """The life table's Lx for one birth, along the last axis."""
    reaching = np.cumprod(np.concatenate([np.ones_like(qx[..., :1]), 1 - qx[..., :-1]], axis=-1), axis=-1)
    lived_by_the_dying = np.where(np.arange(qx.shape[-1]) == 0, LIVED_BY_INFANTS_WHO_DIE, 0.5)
    return reaching * (1 - qx * (1 - lived_by_the_dying))


def life_expectancy(qx: np.ndarray) -> np.ndarray:
    return person_years(qx).sum(axis=-1)
