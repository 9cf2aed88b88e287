"""The rates that shape the base year's families, and the census's numbers that they are fitted to."""

import numpy as np

from daonra.core.ages import band_of_age
from daonra.io.bundles import Tables, named
from daonra.io.person_files import Columns


class FamilyRates:
    def __init__(self, start: Tables, households: Tables, people: Columns, in_households: np.ndarray) -> None:
        self.value = named(start["parameters"]) | named(households["parameters"])
        self.by_age = {name: column.to_numpy(float, copy=True) for name, column in start["by_age"].items()}
        self.further_sibling = start["further_sibling_chances"]["chance"].to_numpy(float, copy=True)
        self.sibling_gaps = start["sibling_age_gaps"]["weight"].to_numpy(float, copy=True)
        self.parent_weights = start["parent_weights"].set_index("home")
        self._people, self._arrangements = people, households["arrangements"]
        self._aged = np.bincount(
            band_of_age([0, *self._arrangements["age_from"]])[people["age"]],
            minlength=len(self._arrangements) + 1,
        )
        # The census gives families for groups of areas: each area, each authority, or the State.
        families = households["families"]
        self.group_of_area = families["group"].to_numpy()
        self.wanted = {
            name: np.bincount(self.group_of_area, per_person * in_households)
            for name, per_person in families.items()
        }

    def group(self, rows: np.ndarray) -> np.ndarray:
        return self.group_of_area[self._people["area_id"][rows]]

    def count(self, rows: np.ndarray) -> np.ndarray:
        return np.bincount(self.group(rows), minlength=self.group_of_area.max() + 1)

    def smooth(self, name: str, rows: np.ndarray) -> np.ndarray:
        """A rate by age without the steps between its bands."""
        return np.convolve(np.pad(self.by_age[name], 2, "edge"), np.ones(5) / 5, "valid")[
            self._people["age"][rows]
        ]

    def by_published_age(self, arrangement: str, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The age band of each of these people, and how many of each band live so in the State; NaN if unknown."""
        band = band_of_age([0, *self._arrangements["age_from"]])[self._people["age"][rows]]
        return band, np.append(np.nan, self._arrangements[arrangement]) * self._aged
