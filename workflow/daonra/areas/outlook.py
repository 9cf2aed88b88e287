"""The people of each age whom each area can expect in its households: what keeps a place's character.

It is a housing-led projection without chance, held to the counties' people. Each year part of every age
follows its cohort, and part follows the place: a campus stays young as its students go. New homes add young
families. Movers then make up the difference between the households that an area's people form and its dwellings.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from daonra.areas.places import Places
from daonra.core.categories import AGES
from daonra.core.raking import normalised, share
from daonra.io.bundles import Tables, named

PARENTS = slice(25, 42)  # where these live, children are born
RENTERS = slice(24, 34)
ROUNDS = 3


@dataclass
class Year:
    """What the outlook is held to."""

    people: np.ndarray  # county × age
    households: np.ndarray  # by area
    new_homes: np.ndarray  # by area
    new_residents: np.ndarray  # by area: the people in them
    families: np.ndarray  # by age: couples and families who are looking for a home
    movers: np.ndarray  # by age: all who are


class Outlook:
    def __init__(
        self, tables: Tables, places: Places, people: np.ndarray, households: np.ndarray, headship: np.ndarray
    ) -> None:
        """`people` is area × age, and `headship` the households that a person of each age accounts for."""
        self.people, self._places, self._headship = people.astype(float), places, headship
        self._local_headship = np.where(households > 0, share(households, people @ headship), 1)
        follows_place, self._at_first, self._at_last = (
            np.interp(np.arange(AGES), tables["ages"]["age"], tables["ages"][name])
            for name in ("follows_place", "leaning_at_first", "leaning_at_last")
        )
        self._value, self._years = named(tables["parameters"]), 0
        self._character = self._leaning()
        # Where young adults gather, homes change hands faster, and so every age follows the place more.
        pace = self._character[:, RENTERS].mean(axis=1, keepdims=True) ** self._value["turnover_power"]
        self._follows_place = 1 - (1 - follows_place) ** pace
        self._look_ahead()

    def step(self, year: Year) -> None:
        places = self._places
        people = self._next * year.people[places.county]
        households = people @ self._headship * self._local_headship + year.new_homes
        people = (people + np.outer(year.new_residents, normalised(year.families))).clip(min=1e-9)
        self._local_headship = share(households, people @ self._headship).clip(0.2, 5)

        mobility = share(year.movers, year.people.sum(axis=0)) + 0.01
        for _ in range(ROUNDS):
            formed = people @ self._headship * self._local_headship
            wanted = places.share_of_county(year.households) * places.by_county(formed)[places.county]
            change = share(wanted - formed, people @ (self._headship * mobility) * self._local_headship)
            people *= (1 + np.outer(change, mobility)).clip(0.1, 10)
            people = places.share_of_county(people) * year.people[places.county]
        self.people, self._years = people, self._years + 1
        self._look_ahead()

    def _cohorts(self) -> np.ndarray:
        older = np.roll(self.people, 1, axis=1)
        # A year's births come after its moves, so the youngest two ages follow their parents.
        older[:, :2] = self.people[:, PARENTS].sum(axis=1, keepdims=True)
        return self._places.share_of_county(older + 1e-9)

    def _look_ahead(self) -> None:
        """Each area's share of its county's people of each age, next year.

        Cohorts pull an area towards its county's ages, so the place must lean further than it stands to stay as it is.
        """
        fading = 0.5 ** (self._years / self._value["character_half_life"])
        leaning = self._character ** (self._at_last + (self._at_first - self._at_last) * fading)
        place = self._places.share_of_county(leaning * self.people.sum(axis=1, keepdims=True) + 1e-9)
        cohorts = self._cohorts()
        self._next = self._places.share_of_county(cohorts + (place - cohorts) * self._follows_place)
        # Area × age: the people who would be there if nobody moved, as a multiple of those expected.
        self.outgrown = share(cohorts, self._next)

    def _leaning(self) -> np.ndarray:
        """Area × age: its people against those that it would have at its county's ages. A small area says little."""
        places = self._places
        usual = (
            self.people.sum(axis=1, keepdims=True)
            * normalised(places.by_county(self.people), 1)[places.county]
        )
        own, usual = gaussian_filter1d(
            [self.people, usual], self._value["character_age_width"], mode="nearest"
        )
        prior = self._value["character_prior"]
        return (own + prior) / (usual + prior)
