"""The base year's recent immigrants, kept as they were, for later immigrants to copy."""

import numpy as np

from daonra.core.ages import band_of_age, by_band
from daonra.core.categories import Citizenship, Sex
from daonra.core.errors import DaonraError
from daonra.core.raking import normalised, rake
from daonra.engine.people import People
from daonra.engine.streams import pick

# Single years while age limits what a person can be; five-year bands after.
BANDS = (*range(25), *range(25, 90, 5))
BAND_OF_AGE = band_of_age(BANDS)
COPIED = ("marital_status", "education", "economic_status", "course", "graduation_year")
STAND_INS = 200


class Donors:
    def __init__(self, people: People, year: int, citizenship_shares: np.ndarray, ages: np.ndarray) -> None:
        """`citizenship_shares` is by sex; `ages` is the share of immigrants of each sex and age."""
        recent = np.flatnonzero(people.recent_immigrant)
        shape = (len(Sex), len(BANDS), len(Citizenship))
        cell = np.ravel_multi_index(
            (people.sex[recent], BAND_OF_AGE[people.age[recent]], people.citizenship[recent]), shape
        )
        found = np.bincount(cell, minlength=np.prod(shape))
        exact = np.split(recent[np.argsort(cell, kind="stable")], found.cumsum()[:-1])
        pools = [
            pool if len(pool) else _stand_ins(people, recent, sex, band)
            for pool, (sex, band, _) in zip(exact, np.ndindex(shape), strict=True)
        ]
        self._sizes = np.array([len(pool) for pool in pools]).reshape(shape)
        self._starts = self._sizes.cumsum().reshape(shape) - self._sizes
        rows = np.concatenate(pools)
        self._columns = {name: getattr(people, name)[rows] for name in COPIED}
        self._year = year
        # Citizenship varies with age as among the donors, and adds up to the published shares.
        by_age = by_band(ages, BANDS)
        totals = citizenship_shares * by_age.sum(axis=1, keepdims=True)
        joint = rake(found.reshape(shape) + 0.5, [((0, 2), totals), ((0, 1), by_age + 1e-12)], 50)
        self._citizenship = normalised(joint, axis=2).reshape(-1, len(Citizenship))

    def copy(
        self,
        sex: np.ndarray,
        age: np.ndarray,
        year: int,
        citizenship_draws: np.ndarray,
        donor_draws: np.ndarray,
    ) -> dict[str, np.ndarray]:
        band = BAND_OF_AGE[age]
        citizenship = pick(self._citizenship, sex * len(BANDS) + band, citizenship_draws)
        sizes = self._sizes[sex, band, citizenship]
        if not sizes.all():
            raise DaonraError(
                f"scale: nobody in the base population is aged about {age[sizes == 0][0]}; raise it"
            )
        donor = self._starts[sex, band, citizenship] + (donor_draws * sizes).astype(np.int64)
        columns = {name: values[donor] for name, values in self._columns.items()}
        columns["graduation_year"][columns["graduation_year"] > 0] += year - self._year
        return columns | {"citizenship": citizenship}


def _stand_ins(people: People, recent: np.ndarray, sex: int, band: int) -> np.ndarray:
    """Recent immigrants of any citizenship; failing them, a spread of residents of the same age."""
    alike = recent[(people.sex[recent] == sex) & (BAND_OF_AGE[people.age[recent]] == band)]
    if len(alike):
        return alike
    residents = np.concatenate([people.aged(age) for age in np.flatnonzero(band == BAND_OF_AGE).tolist()])
    return residents[:: max(len(residents) // STAND_INS, 1)]
