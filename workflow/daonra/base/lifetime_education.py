"""The highest level of education that a child will aim for, given their parents'."""

import numpy as np

from daonra.core.categories import LEVELS
from daonra.engine.streams import pick


def draw_target_education(
    parent_level: np.ndarray,
    parent_to_child: np.ndarray,
    bands: np.ndarray,
    level_weights: np.ndarray,
    draws: np.ndarray,
) -> np.ndarray:
    """An Education code for each child, from one uniform draw each.

    The parents' higher level gives the child's band through `parent_to_child[parent band, child band]`, and
    the level within it follows `level_weights`, such as the number of people who hold each level. `bands`
    gives the band of each level from NF to D. Where `parent_level` is NA, the weights alone decide.
    """
    bands = np.asarray(bands, np.intp)[:LEVELS]
    weights = np.asarray(level_weights, float)[:LEVELS]
    # A band that nobody holds is still open to a child: its levels are then equally likely.
    within = np.where(np.bincount(bands, weights)[bands] > 0, weights, 1.0)
    within /= np.bincount(bands, within)[bands]
    chances = np.vstack([parent_to_child[bands][:, bands] * within, weights if weights.any() else within])
    return pick(chances, np.minimum(parent_level, LEVELS), draws).astype(np.uint8)
