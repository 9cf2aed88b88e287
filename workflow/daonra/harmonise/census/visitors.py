"""Areas that counted far more people on census night than live in them."""

import numpy as np
import pandas as pd

# These are the model's assumptions.
INFANTS = 0.012  # the census's count of usual residents leaves out those under 1
MANY_VISITORS, LARGE_SHARE = 100, 0.12
MANY_OUTSIDE_HOUSEHOLDS, LARGE_MULTIPLE = 500, 3


def resident_share(areas: pd.DataFrame) -> np.ndarray:
    """The share of each area's census-night count that lives there: 1 unless the area was full of visitors.

    Being outside a private household is no evidence of visiting, for people do live in nursing homes, halls
    and prisons. So an area is flagged only if the census's own count of usual residents falls far short,
    or if its households are dwarfed by the count. A count that is missing flags nothing, and nor
    does a census of usual residents.
    """
    counted = areas["population"].to_numpy(float)
    housed = areas["persons_in_households"].to_numpy(float)
    usual = np.maximum(areas["residents_aged_1_plus"].to_numpy(float) / (1 - INFANTS), np.nan_to_num(housed))
    residents = np.where(counted - usual >= np.maximum(MANY_VISITORS, LARGE_SHARE * counted), usual, counted)
    dwarfed = (counted - housed >= MANY_OUTSIDE_HOUSEHOLDS) & (counted > LARGE_MULTIPLE * housed)
    residents = np.where(dwarfed, housed, residents)
    of_those_present = ~np.asarray(areas.get("counts_residents", False))
    return np.divide(residents, counted, out=np.ones(len(areas)), where=(counted > 0) & of_those_present)


def visitor_table(areas: pd.DataFrame) -> pd.DataFrame:
    """The flagged areas with their counts, the most extreme first."""
    share = resident_share(areas)
    counts = ["population", "persons_in_households", "residents_aged_1_plus"]
    table = areas[["area_id", "name", "county", *counts]].assign(
        resident_share=share, visitors=np.rint((1 - share) * areas["population"])
    )
    table = table[share < 1].astype(dict.fromkeys([*counts, "visitors"], "Int64"))
    table = table.rename(columns={"population": "census_night_population"})
    return table.sort_values("resident_share", kind="stable")
