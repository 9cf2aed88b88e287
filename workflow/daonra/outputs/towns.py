"""Each town's share of its EDs, by year. Nobody in the model lives in a town, so towns are cut from the results."""

import numpy as np
import pandas as pd

from daonra.core.raking import normalised, share
from daonra.harmonise.census.gazetteer import AGE_COLUMNS
from daonra.io.run_counts import RunCounts, measure

ROUNDS = 60


class TownParts:
    """A part is what one town has of one ED. `parts` has its `place_id`, `area` and `share` of the people."""

    def __init__(
        self, parts: pd.DataFrame, census: pd.DataFrame | None, mean: RunCounts, sites: pd.DataFrame
    ) -> None:
        self._area, self._share = parts["area"].to_numpy(), parts["share"].to_numpy()
        self._town, ids = pd.factorize(parts["place_id"])
        self._census = None if census is None else census.set_index("place_id").reindex(ids)
        self._built = measure(mean.tables, "areas", "built")[:, self._area]
        self._rest = (1 - self._in_ed(self._share)).clip(min=1e-9)
        odds = 1 if census is None else census["new_home_odds"].iloc[0]
        due = self._share * odds / (self._in_ed(self._share) * odds + self._rest)

        # A site is in the town that it names. One that names none is in its ED's towns, since they are what is zoned.
        (own, own_lost), (whole, self._lost) = towns, eds = np.zeros((2, 2, *self._built.shape))
        for site in sites[sites["year"].isin(mean.years)].to_dict("records"):
            here = self._area == site["area"]
            taken = (parts["place_id"] == site["town_id"]).to_numpy() if site["town_id"] else self._share
            since = int(site["dwellings"] < 0), slice(mean.years.index(site["year"]), None)
            towns[since] += abs(site["dwellings"]) * normalised(here * taken)
            eds[since] += abs(site["dwellings"]) * here
        self._new = (
            own * share(self._built, np.maximum(self._built, whole))
            + due * (self._built - whole).clip(min=0)
            - own_lost
        )

    def of_people(self, base: np.ndarray, counted: np.ndarray, homes: np.ndarray) -> np.ndarray:
        """Year × part × sex × band, from the areas' base people, their census count and their base households."""
        people = base.reshape(len(base), -1)[self._area]
        # Towns are counted on census night, and the base is of usual residents.
        resident = share(
            self._in_town(self._share * people.sum(axis=1)), self._in_town(self._share * counted[self._area])
        )
        first = self._fitted(people, AGE_COLUMNS, resident[:, None])
        return self._over_time(first, homes).reshape(len(self._new), len(self._area), *base.shape[1:])

    def of_homes(self, name: str, base: np.ndarray) -> np.ndarray:
        """Year × part, of `households` or `dwellings`."""
        return self._over_time(self._fitted(base[self._area, None], [name], 1), base)[..., 0]

    def _over_time(self, first: np.ndarray, homes: np.ndarray) -> np.ndarray:
        old = homes[self._area, None] + 1e-9
        left = (old + (self._built - self._lost)[..., None]).clip(min=1e-9)
        return ((first * old + self._new[..., None]) / left).clip(0, 1)

    def _fitted(self, base: np.ndarray, columns: list[str], factor: np.ndarray | float) -> np.ndarray:
        """Shares of each column that come as near the towns' census as the EDs allow, and nearest in total."""
        weights = np.repeat(self._share[:, None], len(columns), axis=1)
        if self._census is None or not set(columns) <= set(self._census):
            return weights
        wanted = self._census[columns].to_numpy(float)[self._town] * factor + 0.01
        for turn in range(ROUNDS):
            held = self._in_town(base * weights / (self._in_ed(weights) + self._rest[:, None])) + 0.01
            ratio = (
                wanted / held
                if turn < ROUNDS / 2
                else wanted.sum(axis=1, keepdims=True) / held.sum(axis=1, keepdims=True)
            )
            weights *= np.nan_to_num(ratio, nan=1).clip(0.5, 2)
        return weights / (self._in_ed(weights) + self._rest[:, None])

    def _in_ed(self, values: np.ndarray) -> np.ndarray:
        return pd.DataFrame(values).groupby(self._area).transform("sum").to_numpy().reshape(values.shape)

    def _in_town(self, values: np.ndarray) -> np.ndarray:
        return pd.DataFrame(values).groupby(self._town).transform("sum").to_numpy().reshape(values.shape)
