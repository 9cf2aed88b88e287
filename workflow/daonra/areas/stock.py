"""The dwellings of each area: counts, not objects, in the unit of the counties' households.

Some are holiday homes. Of the rest some are unoccupied, and of those some can never be filled.
"""

import numpy as np

from daonra.areas.places import Places
from daonra.core.raking import share
from daonra.io.bundles import Tables, named


class Stock:
    def __init__(self, tables: Tables, places: Places, households: np.ndarray, scale: float) -> None:
        self._places, value = places, named(tables["parameters"])
        self.base = tables["areas"]["dwellings"].to_numpy() * scale
        self.holiday_homes = tables["areas"]["holiday_homes"].to_numpy() * scale
        self.built, self.lost = np.zeros((2, len(self.base)))  # since the census
        self.unoccupied = self.usable - households  # below zero where households share, or live in caravans
        self._unfillable = value["unfillable_share"] * self.unoccupied.clip(min=0)
        self._fillable_in_a_year = value["fillable_in_a_year"]
        self._usual_spare = self._spare()

    @property
    def dwellings(self) -> np.ndarray:
        return self.base + self.built - self.lost

    @property
    def usable(self) -> np.ndarray:
        return self.dwellings - self.holiday_homes

    @property
    def occupied(self) -> np.ndarray:
        """The households that each area is meant to hold."""
        return self.usable - self.unoccupied

    @property
    def vacancy(self) -> np.ndarray:
        return share(self.unoccupied.clip(min=0), self.dwellings.clip(min=1))

    def need(self, households: np.ndarray, loss_rates: np.ndarray) -> np.ndarray:
        """By county: the building that houses these, makes up for losses, and keeps no more spare than it has had."""
        spare = np.minimum(self._spare(), self._usual_spare)
        return households * (1 + spare) - self._places.by_county(self.usable - self._losses(loss_rates))

    def wear_out(self, rates: np.ndarray) -> None:
        self.lost += self._losses(rates)

    def demolish(self, wanted: np.ndarray) -> np.ndarray:
        """Those that are lived in go first, as on a planner's site. Gives how many there were to demolish."""
        gone = np.minimum(wanted, self.usable.clip(min=0))
        self.unoccupied -= (gone - self.occupied.clip(min=0)).clip(min=0)
        self.lost += gone
        return gone

    def add(self, built: np.ndarray, planned: np.ndarray) -> None:
        """Planned homes are all lived in, and others as often as their county's. Empty ones are the first to go."""
        spare = self._spare().clip(min=0)[self._places.county]
        self.unoccupied += np.where(
            built >= 0,
            (built - planned) * spare / (1 + spare),
            np.maximum(built, -self.unoccupied.clip(min=0)),
        )
        self.built += built

    def room(self) -> np.ndarray:
        """By county: the most households that it can hold this year."""
        return self._places.by_county(self.occupied + self._fillable_in_a_year * self._fillable())

    def occupy(self, households: np.ndarray, most: np.ndarray) -> None:
        """Share each county's households among its areas, none of which takes more than its `most`."""
        places = self._places
        self.unoccupied += (self.occupied - most).clip(min=0)
        extra = (households - places.by_county(self.occupied))[places.county]
        # Empty homes fill where they are. A glut leaves a share of every area's homes empty.
        filling = np.minimum(self._fillable() + 1e-6 * self.usable.clip(min=1), most - self.occupied).clip(
            min=0
        )
        self.unoccupied -= extra * places.share_of_county(
            np.where(extra > 0, filling, self.occupied.clip(min=0))
        )

    def counts(self) -> dict[str, np.ndarray]:
        """Whole numbers, so that each year's stock is the last one's with what was built, less what was lost."""
        base, built, lost = np.rint([self.base, self.built, self.lost])
        return {
            "dwellings": base + built - lost,
            "built": built,
            "lost": lost,
            "holiday_homes": np.rint(self.holiday_homes),
        }

    def _losses(self, rates: np.ndarray) -> np.ndarray:
        return np.minimum(rates * self.dwellings, self.occupied.clip(min=0))

    def _fillable(self) -> np.ndarray:
        return (self.unoccupied - self._unfillable).clip(min=0)

    def _spare(self) -> np.ndarray:
        return share(self._places.by_county(self.unoccupied), self._places.by_county(self.occupied))
