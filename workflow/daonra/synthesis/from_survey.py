"""The methods that copy a survey's respondents: annealing, the genetic algorithm and the random baseline."""

import numpy as np
import pandas as pd

from daonra.config.synthesis import Synthesis
from daonra.core.categories import COMMUNAL, Education, Marital
from daonra.core.errors import DaonraError
from daonra.harmonise.census.cells import AXES, CLASS_OF_AGE, SHAPE
from daonra.harmonise.census.margins import Margins
from daonra.harmonise.seed.respondents import RESTRICTED, household_sizes
from daonra.harmonise.seed.survey_sample import pick_in_rows
from daonra.io.bundles import Tables
from daonra.io.person_files import Columns
from daonra.synthesis.scoring import Scoring
from daonra.synthesis.searches import Units, anneal, at_random, evolve

TICKETS_A_UNIT = 4  # on average within a kind; more follow the survey weights more closely
SMALL_AREA = 500  # people: annealing gives a smaller area as many steps as one of this size
COMMUNAL_KIND = 0  # among households, whose kind is otherwise their size


class FromSurvey:
    def __init__(self, margins: Margins, seed: Tables, settings: Synthesis) -> None:
        self._margins, self._settings, self._scoring = margins, settings, Scoring(margins)
        people = _candidates(seed, margins, settings)
        cells = self._scoring.cells(people)
        self._columns = {name: people[name].to_numpy() for name in [*AXES, "household_size", "respondent_id"]}
        first = np.ones(len(people), bool) if settings.unit == "person" else people["household"].diff() != 0
        self._first_person = np.append(np.flatnonzero(first), len(people))
        heads, sizes = self._first_person[:-1], np.diff(self._first_person)
        weights = np.add.reduceat(people["weight"].to_numpy(), heads) / sizes
        communal = self._columns["household_size"][heads] == COMMUNAL
        if settings.unit == "person":  # a kind is a sex and SAPS age group; the last kind is anyone
            members = [np.flatnonzero(cells[:, 0] == cell) for cell in range(self._scoring.starts[1])]
            members.append(np.flatnonzero(~communal))
        else:
            kinds = np.where(communal, COMMUNAL_KIND, sizes)
            members = [np.flatnonzero(kinds == size) for size in range(max(sizes.max(), COMMUNAL) + 1)]
        self._kind_weights = np.array([weights[units].sum() for units in members])
        tickets = [_tickets(units, weights[units]) for units in members]
        self._units = Units(
            cells.ravel(),
            (self._first_person * cells.shape[1]).astype(np.uint32),
            np.concatenate(tickets).astype(np.uint32),
            np.cumsum([0, *map(len, tickets)]),
        )

    def people(self, area: int, rng: np.random.Generator) -> Columns:
        by_person = self._settings.unit == "person"
        kinds = self._person_slots(area) if by_person else self._household_slots(area, rng)
        chosen = self._search(rng.permutation(kinds), self._scoring.targets[area], rng).astype(np.int64)
        first = self._first_person[chosen]
        sizes = self._first_person[chosen + 1] - first
        member = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        rows = np.repeat(first, sizes) + member
        people = {name: values[rows] for name, values in self._columns.items()}
        return people if by_person else people | {"drawn_household_id": member == 0}

    def _search(self, kinds: np.ndarray, targets: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        state = rng.integers(2**64, size=1, dtype=np.uint64)
        if self._settings.method == "annealing":
            cooling = self._settings.annealing
            temperatures = cooling.start_temperature * cooling.cooling ** np.arange(cooling.stages)
            people = max(int(targets[: self._scoring.starts[1]].sum()), SMALL_AREA)
            steps = -(-cooling.steps_per_person * people // cooling.stages)
            return anneal(self._units, kinds, targets, temperatures, steps, state)
        if self._settings.method == "genetic":
            g = self._settings.genetic
            limits = (g.generations, g.candidates, g.tournament, g.crossover_rate, g.mutation_rate)
            return evolve(self._units, kinds, targets, *limits, state)
        return at_random(self._units, kinds, state)

    def _person_slots(self, area: int) -> np.ndarray:
        anyone = self._scoring.starts[1]
        kinds = np.repeat(np.arange(anyone), self._scoring.targets[area, :anyone])
        return np.where((self._kind_weights[kinds] > 0) & (self._settings.method != "random"), kinds, anyone)

    def _household_slots(self, area: int, rng: np.random.Generator) -> np.ndarray:
        """Households by size as the census has them, or for the baseline as the survey has them."""
        wanted = self._margins.tables["household_size"][area, 0]
        if self._settings.method == "random":
            kinds = self._sizes_drawn(wanted.sum(), 1, rng)
        else:
            sizes = np.arange(1, COMMUNAL)
            counts = wanted[: COMMUNAL - 1] // sizes * (self._kind_weights[sizes] > 0)
            large = self._sizes_drawn(wanted[COMMUNAL - 1], COMMUNAL, rng)
            kinds = np.concatenate(
                [np.repeat(sizes, counts), large, np.full(wanted[COMMUNAL], COMMUNAL_KIND)]
            )
        left_over = wanted.sum() - np.maximum(kinds, 1).sum()
        return np.append(kinds, np.full(left_over, 1 if self._kind_weights[1] else COMMUNAL_KIND))

    def _sizes_drawn(self, people: int, smallest: int, rng: np.random.Generator) -> np.ndarray:
        """Household sizes from the survey, as many as fit into this number of people."""
        weights = self._kind_weights[smallest:]
        if not weights.any():
            return np.zeros(0, np.int64)
        sizes = smallest + rng.choice(len(weights), people // smallest, p=weights / weights.sum())
        return sizes[np.cumsum(sizes) <= people]


def _candidates(seed: Tables, margins: Margins, settings: Synthesis) -> pd.DataFrame:
    """The respondents by household, and what the census has but a survey lacks.

    Some get the education "not stated", and each gets a copy who lives in a communal establishment.
    """
    people = seed[next(name for name in (RESTRICTED, "respondents", "synthetic_survey") if name in seed)]
    rng = np.random.default_rng(settings.seed)
    sizes = seed["household_sizes"]["weight"].to_numpy().reshape(SHAPE[1], len(Marital), -1)
    if "household" in people:
        people = people.sort_values("household", kind="stable")
        people["household_size"] = household_sizes(people).astype(np.uint8)
    elif settings.unit == "person":
        rows = (CLASS_OF_AGE[people["age"]], people["marital_status"].to_numpy())
        people = people.assign(household_size=pick_in_rows(sizes[..., :COMMUNAL], rows, rng).astype(np.uint8))
    else:
        raise DaonraError(
            "synthesis.unit is household, but the survey has no households: set survey.household"
        )
    levels = margins.tables["education"].sum(axis=(0, 1))
    not_stated = levels[Education.NS] / max(levels.sum() - levels[Education.NA], 1)
    silent = rng.random(len(people)) < not_stated
    people.loc[silent & (people["education"] != Education.NA), "education"] = Education.NS
    copies = people.assign(
        household=-1 - np.arange(len(people)),
        household_size=np.uint8(COMMUNAL),
        weight=people["weight"] * sizes[CLASS_OF_AGE[people["age"]], people["marital_status"], COMMUNAL],
    )
    return pd.concat([people, copies], ignore_index=True)


def _tickets(units: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Units repeated in proportion to their weights, by systematic sampling."""
    count = TICKETS_A_UNIT * len(units)
    return units[
        np.searchsorted(np.cumsum(weights), (np.arange(count) + 0.5) / max(count, 1) * weights.sum())
    ]
