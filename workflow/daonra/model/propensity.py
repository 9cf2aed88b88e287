"""What makes one area build more than another of its county."""

import numpy as np
import pandas as pd

MIDDLING_DENSITY = 50  # dwellings a km²


def features(surroundings: pd.DataFrame, vacancy: np.ndarray, growth: np.ndarray | float = 1) -> pd.DataFrame:
    """Each adds to an area's yearly building, as a share of its stock, at a fitted rate.

    `growth` is the stock as a multiple of the census's. Density has a best level, so an area that fills builds less.
    """
    density = np.log((surroundings["density"] * growth).clip(lower=1) / MIDDLING_DENSITY)
    table = pd.DataFrame(
        {
            "density": density,
            "density_squared": density**2,
            "neighbours": np.log1p(surroundings["neighbours"]),
            "vacancy": vacancy,
        }
    )
    return table.fillna(table.mean()).fillna(0)
