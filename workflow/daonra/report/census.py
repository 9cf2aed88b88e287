"""The census's own count of each place, which a reader will set beside the projection's start."""

import numpy as np
import pandas as pd

from daonra.config.catalogue import censuses
from daonra.harmonise.census.gazetteer import AGE_COLUMNS
from daonra.report.results import Results


def counted_in_places(results: Results) -> np.ndarray:
    """In the order of `places`. Missing for one that splits an ED, unless it is a town whose census is held."""
    tables = results.bundles["places"]
    parts = tables["shares"].merge(results.areas[["area_id", "population"]])
    people = parts["population"].where(parts["share"] == 1)
    counted = people.groupby([parts["level"], parts["place_id"]]).sum(skipna=False).to_dict()
    if "towns" in tables:
        towns = tables["towns"].set_index("place_id")[AGE_COLUMNS].sum(axis=1)
        counted |= {("town", place_id): count for place_id, count in towns.items()}
    keys = pd.MultiIndex.from_frame(results.places[["level", "place_id"]])
    return np.array([counted[key] for key in keys], float)


def start_in_words(results: Results) -> tuple[str, str]:
    """What the first year's figure is; and a sentence to follow it, with {} for the census's count."""
    year = results.years[0]
    who = "present on the night" if censuses()[year].counts == "present" else "usual residents"
    return (
        f"The figure for {year} is an estimate of usual residents, with those who were away and without visitors.",
        f"The census counted {{}} {who}.",
    )
