"""What makes one area build more than another of its county."""

import numpy as np
import pandas as pd

MIDDLING_DENSITY, HALF_FULL = 50, 300  # dwellings a km²
MIDDLING_NEIGHBOURS = 8000  # dwellings


def features(surroundings: pd.DataFrame, vacancy: np.ndarray, growth: np.ndarray | float = 1) -> pd.DataFrame:
    """Each adds to an area's yearly building, as a share of its dwellings but for holiday homes, at a fitted rate.

    `growth` is the stock as a multiple of the census's. An area that fills builds less: density has a best level, and
    many neighbours bring building only to an area that has room.
    """
    per_km2 = (surroundings["density"] * growth).clip(lower=1)
    density, room = np.log(per_km2 / MIDDLING_DENSITY), HALF_FULL / (HALF_FULL + per_km2)
    table = pd.DataFrame(
        {
            "density": density,
            "density_squared": density**2,
            "neighbours": np.log((surroundings["neighbours"] + 1) / MIDDLING_NEIGHBOURS) * room,
            "vacancy": vacancy,
        }
    )
    return table.fillna(table.mean()).fillna(0)
