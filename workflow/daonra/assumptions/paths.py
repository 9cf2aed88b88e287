"""Trajectories that set out from what was observed in the base year."""

import numpy as np


def from_base(points: dict[int, float], years: range, observed: float) -> np.ndarray:
    """A value for each year. `observed` serves the base year, unless the path runs through that year.

    A path that begins later is joined to it by a straight line; a lone number holds from the year after.
    """
    base = years[0]
    if min(points) > base:
        points = {base: observed} | points
    elif len(points) == 1:
        points = {base: observed, base + 1: points[min(points)]}
    return np.interp(years, list(points), list(points.values()))
