"""Fit the propensity to build on what happened between censuses."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from daonra.areas.propensity import features
from daonra.config.scenario import Destinations
from daonra.harmonise.census.dwellings import surroundings
from daonra.harmonise.census.history import growth_trends
from daonra.harmonise.census.zones import populations
from daonra.io.bundles import Tables

WIDEST = 0.05  # a year: one large estate must not decide the fit


def fit_propensity(periods: Sequence[Tables]) -> pd.DataFrame:
    """From the back-test's bundles. There is a fit for each census, on the periods that had ended by then."""
    cases = dict(
        sorted((_cases(each["zones"].groupby("zone").first()) for each in periods), key=lambda x: x[0])
    )
    rows = []
    for census in cases:
        known = pd.concat([table for end, table in cases.items() if end <= census])
        building = known.pop("building")
        rows += [(census, *each) for each in zip(known, np.linalg.lstsq(known, building)[0], strict=True)]
    return pd.DataFrame(rows, columns=["fitted_to", "name", "value"])


def _cases(zones: pd.DataFrame) -> tuple[int, pd.DataFrame]:
    """A period's last year, and its zones against their counties, weighted by the root of their dwellings.

    Hardly anything was built from 2011 to 2016, so the stock itself would teach nothing. What is fitted is the
    building that a zone's new households would have needed, had it filled its empty homes as fast as its county.
    """
    *_, start, end = sorted(populations(zones))
    stock, county = zones[f"dwellings_{start}"], zones["county"]

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(county).transform("sum")

    gained = zones[f"occupied_{end}"] - zones[f"occupied_{start}"]
    emptied = zones[f"dwellings_{end}"] - stock - gained
    holiday_homes = next((zones[name] for name in zones.filter(like="holiday_homes")), 0)
    empty = (stock - zones[f"occupied_{start}"] - holiday_homes).clip(lower=0)
    usable, due = zones[f"occupied_{start}"] + empty, total(emptied) * empty / total(empty)
    past = growth_trends(populations(zones), county, start)["past_growth"].reindex(zones.index).fillna(0)
    table = features(surroundings(zones, stock), (empty / stock).to_numpy())
    table["building"] = ((gained + due) / usable / (end - start)).clip(-WIDEST, WIDEST)
    table["building"] -= Destinations().momentum * past
    weight = np.sqrt(usable)
    against_county = table.apply(lambda column: column - total(column * weight) / total(weight))
    return end, against_county.mul(np.sqrt(weight), axis=0).dropna()
