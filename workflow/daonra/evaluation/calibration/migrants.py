"""Migration as the CSO's projected population implies it: yearly totals, and migrants' single ages."""

import numpy as np
from scipy.optimize import lsq_linear

from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import ADULT_AGE, AGES, WORKING_AGE
from daonra.core.raking import normalised
from daonra.harmonise.rates.migration import MIGRANT_BANDS

# Above this age the implied migration is mostly the difference between the CSO's life table and ours.
FITTED_AGES = 85
# How hard the fit is held to the census's pattern, and to its smoothness, against an error in one year's data.
PRIOR_WEIGHT, SMOOTHING_WEIGHT = 0.01, 1.0


def implied_net(official: np.ndarray, survival: np.ndarray) -> np.ndarray:
    """Year × age: the change in each cohort that deaths do not explain. Age 0 cannot be known and is zero."""
    net = np.zeros((len(official) - 1, FITTED_AGES))
    net[:, 1:] = (
        official[1:, 1:FITTED_AGES] - (official[:-1, :FITTED_AGES] * survival[:, :FITTED_AGES])[:, :-1]
    )
    return net


def implied_flows(
    net: np.ndarray, ages: np.ndarray, known_net: np.ndarray, known_flows: np.ndarray
) -> np.ndarray:
    """Year × (immigrants, emigrants), as differences from a year whose gross flows are published.

    Emigrants are younger than immigrants, so the age bands of net migration tell the two flows apart.
    """
    shares = by_band(ages[:, :FITTED_AGES], MIGRANT_BANDS) * [[1], [-1]]
    change = by_band(net - known_net, MIGRANT_BANDS)
    adults = slice(1, -1)  # the first band lacks its infants, and the last depends on mortality
    return known_flows + np.linalg.lstsq(shares.T[adults], change.T[adults])[0].T


def fit_ages(net: np.ndarray, flows: np.ndarray, prior: np.ndarray, infants: float) -> np.ndarray:
    """Flow × age shares that best give the net migration of every year and age, keeping each band's share."""
    scale = flows.mean()
    identity = np.eye(2 * AGES)
    observed = np.eye(AGES)[1:FITTED_AGES]
    band = band_of_age(MIGRANT_BANDS)
    bands = np.kron(np.eye(2), band == np.arange(len(MIGRANT_BANDS))[:, None])
    held = identity[[AGES, *np.flatnonzero(np.tile(np.arange(AGES), 2) >= FITTED_AGES)]]
    smooth = (band[2:] == band[:-2]) & (np.arange(2, AGES) > 2)
    curvature = np.kron(np.eye(2), np.diff(np.eye(AGES), 2, axis=0)[smooth])
    start = prior.ravel()
    exact = 1e3
    equations = [
        (np.kron(flows * [1, -1] / scale, observed), net[:, 1:].ravel() / scale),
        (PRIOR_WEIGHT * identity, PRIOR_WEIGHT * start),
        (SMOOTHING_WEIGHT * curvature, np.zeros(len(curvature))),
        (exact * bands, exact * bands @ start),
        (exact * held, exact * held @ start),
        (exact * identity[:1], exact * np.array([infants])),
    ]
    design, target = (np.concatenate(side) for side in zip(*equations, strict=True))
    return normalised(
        lsq_linear(design, target, bounds=(0, np.inf), method="bvls").x.reshape(2, AGES), axis=1
    )


def with_dependent_teens(ages: np.ndarray, flows: np.ndarray) -> np.ndarray:
    """Let those of 15 to 17 emigrate only as often as younger children, since they need a parent to go with.

    The other emigrants of that age leave at 18 and 19 instead, and as many immigrants arrive then, so that
    net migration is unchanged at every age for the given gross flows.
    """
    teens, leavers = slice(WORKING_AGE, ADULT_AGE), slice(ADULT_AGE, 20)
    people = ages * flows[:, None]
    excess = np.clip(people[1, teens] - people[1, 10:WORKING_AGE].mean(), 0, people[0, teens])
    people[:, teens] -= excess
    people[:, leavers] += excess.sum() / 2
    return normalised(people, axis=1)
